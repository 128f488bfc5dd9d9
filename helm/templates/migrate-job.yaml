{{- if .Values.migrations.enabled }}
apiVersion: batch/v1
kind: Job
metadata:
  name: {{ include "flightcast.name" . }}-migrate
  labels: {{- include "flightcast.labels" . | nindent 4 }}
    app.kubernetes.io/component: migrate
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  backoffLimit: 3
  template:
    metadata:
      labels: {{- include "flightcast.labels" . | nindent 8 }}
        app.kubernetes.io/component: migrate
    spec:
      {{- include "flightcast.pod" . | nindent 6 }}
      restartPolicy: Never
      containers:
        - name: migrate
          {{- include "flightcast.container" . | nindent 10 }}
          args: [migrate]
          env: {{- include "flightcast.env" . | nindent 12 }}
          resources: {{- toYaml .Values.migrations.resources | nindent 12 }}
      {{- range $field := list "nodeSelector" "tolerations" }}
      {{- with index $.Values.worker $field }}
      {{ $field }}: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
{{- end }}
