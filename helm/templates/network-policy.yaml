{{- with .Values.networkPolicy }}
{{- if .enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "flightcast.name" $ }}
  labels: {{- include "flightcast.labels" $ | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "flightcast.selector" $ | nindent 6 }}
  policyTypes: [Ingress{{ if .egress }}, Egress{{ end }}]
  ingress:
    - from: {{- toYaml .from | nindent 8 }}
      ports:
        - { port: http }
        - { port: grpc }
  {{- with .egress }}
  egress:
    - ports:
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}
{{- end }}
