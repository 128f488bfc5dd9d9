{{- range $role := list "api" "worker" }}
{{- $own := index $.Values $role }}
{{- $notice := ternary $.Values.shutdown.noticeSeconds 0 (eq $role "api") }}
{{- $scheme := ternary "HTTP" "HTTPS" (empty $.Values.tls.secretName) }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "flightcast.name" $ }}-{{ $role }}
  labels: {{- include "flightcast.labels" $ | nindent 4 }}
    app.kubernetes.io/component: {{ $role }}
spec:
  {{- if not $own.autoscaling.enabled }}
  replicas: {{ $own.replicas }}
  {{- end }}
  selector:
    matchLabels: {{- include "flightcast.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $role }}
  strategy:
    rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
  template:
    metadata:
      labels: {{- include "flightcast.labels" $ | nindent 8 }}
        app.kubernetes.io/component: {{ $role }}
      {{- with $own.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      {{- include "flightcast.pod" $ | nindent 6 }}
      # After draining, the service takes up to 10 seconds to flush and close.
      terminationGracePeriodSeconds: {{ add $notice $.Values.shutdown.drainSeconds 15 }}
      containers:
        - name: {{ $role }}
          {{- include "flightcast.container" $ | nindent 10 }}
          args: [serve]
          env:
            {{- include "flightcast.env" $ | nindent 12 }}
            {{- include "flightcast.secretVariable" (list "FLIGHTCAST_ADMIN_KEY" $.Values.secrets.adminKey) | indent 12 }}
            {{- if eq $role "worker" }}
            {{- include "flightcast.secretVariable" (list "FLIGHTCAST_WEBHOOK_URL" $.Values.secrets.webhookUrl) | indent 12 }}
            {{- include "flightcast.secretVariable" (list "FLIGHTCAST_WEBHOOK_SECRET" $.Values.secrets.webhookSecret) | indent 12 }}
            {{- end }}
            - { name: HOST, value: 0.0.0.0 }
            - { name: PORT, value: "3000" }
            - { name: GRPC_PORT, value: "50051" }
            - { name: FLIGHTCAST_ROLE, value: {{ $role }} }
            - { name: FLIGHTCAST_THREADS, value: {{ quote $own.threads }} }
            - { name: FLIGHTCAST_MIGRATE, value: {{ not $.Values.migrations.enabled | quote }} }
            - { name: FLIGHTCAST_SHUTDOWN_NOTICE_SECONDS, value: {{ quote $notice }} }
            - { name: FLIGHTCAST_SHUTDOWN_DRAIN_SECONDS, value: {{ quote $.Values.shutdown.drainSeconds }} }
            {{- if $.Values.tls.secretName }}
            - { name: FLIGHTCAST_TLS_CERT, value: /etc/flightcast/tls/tls.crt }
            - { name: FLIGHTCAST_TLS_KEY, value: /etc/flightcast/tls/tls.key }
            {{- end }}
          ports:
            - { name: http, containerPort: 3000 }
            {{- if eq $role "api" }}
            - { name: grpc, containerPort: 50051 }
            {{- end }}
          startupProbe:
            httpGet: { path: /health/live, port: http, scheme: {{ $scheme }} }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /health/live, port: http, scheme: {{ $scheme }} }
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /health/ready, port: http, scheme: {{ $scheme }} }
            periodSeconds: 5
            timeoutSeconds: 3
          resources: {{- toYaml $own.resources | nindent 12 }}
          volumeMounts:
            - { name: scratch, mountPath: /tmp }
            {{- if $.Values.tls.secretName }}
            - { name: tls, mountPath: /etc/flightcast/tls, readOnly: true }
            {{- end }}
      volumes:
        - name: scratch
          emptyDir: { sizeLimit: {{ $own.scratchSize }} }
        {{- with $.Values.tls.secretName }}
        - name: tls
          secret: { secretName: {{ quote . }} }
        {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "flightcast.selector" $ | nindent 14 }}
              app.kubernetes.io/component: {{ $role }}
      {{- range $field := list "nodeSelector" "tolerations" "affinity" }}
      {{- with index $own $field }}
      {{ $field }}: {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
{{- end }}
