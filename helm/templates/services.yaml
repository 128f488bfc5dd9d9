apiVersion: v1
kind: Service
metadata:
  name: {{ include "flightcast.name" . }}
  labels: {{- include "flightcast.labels" . | nindent 4 }}
    app.kubernetes.io/component: api
  {{- with .Values.service.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ .Values.service.type }}
  selector: {{- include "flightcast.selector" . | nindent 4 }}
    app.kubernetes.io/component: api
  ports:
    - name: http
      port: {{ .Values.service.httpPort }}
      targetPort: http
      appProtocol: {{ ternary "http" "https" (empty .Values.tls.secretName) }}
    - name: grpc
      port: {{ .Values.service.grpcPort }}
      targetPort: grpc
      {{- if not .Values.tls.secretName }}
      appProtocol: kubernetes.io/h2c
      {{- end }}
{{- if .Values.serviceMonitor.enabled }}
---
# Only Prometheus calls a worker.
apiVersion: v1
kind: Service
metadata:
  name: {{ include "flightcast.name" . }}-worker
  labels: {{- include "flightcast.labels" . | nindent 4 }}
    app.kubernetes.io/component: worker
spec:
  clusterIP: None
  selector: {{- include "flightcast.selector" . | nindent 4 }}
    app.kubernetes.io/component: worker
  ports:
    - { name: http, port: 3000, targetPort: http }
{{- end }}
