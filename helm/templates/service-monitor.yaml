{{- with .Values.serviceMonitor }}
{{- if .enabled }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "flightcast.name" $ }}
  labels: {{- include "flightcast.labels" $ | nindent 4 }}
    {{- with .labels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  selector:
    matchLabels: {{- include "flightcast.selector" $ | nindent 6 }}
  endpoints:
    - port: http
      path: /metrics
      scheme: {{ ternary "http" "https" (empty $.Values.tls.secretName) }}
      interval: {{ .interval }}
      authorization:
        credentials: {{- toYaml .key | nindent 10 }}
      {{- with .tlsConfig }}
      tlsConfig: {{- toYaml . | nindent 8 }}
      {{- end }}
{{- end }}
{{- end }}
