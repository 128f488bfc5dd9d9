{{/* Short enough for a suffix within Kubernetes's 63 characters. */}}
{{- define "flightcast.name" -}}
{{- ternary .Release.Name (printf "%s-flightcast" .Release.Name) (contains "flightcast" .Release.Name) | trunc 54 | trimSuffix "-" -}}
{{- end }}

{{- define "flightcast.selector" -}}
app.kubernetes.io/name: flightcast
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "flightcast.labels" -}}
{{ include "flightcast.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ .Chart.Name }}-{{ .Chart.Version }}
{{- end }}

{{- define "flightcast.pod" -}}
automountServiceAccountToken: false
# A Service named flightcast would otherwise add FLIGHTCAST_* variables of its own.
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  fsGroup: 1000
  seccompProfile:
    type: RuntimeDefault
{{- with .Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ quote . }}
  {{- end }}
{{- end }}
{{- end }}

{{- define "flightcast.container" -}}
image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
command: [node, dist/src/cli/main.js]
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities:
    drop: [ALL]
{{- with .Values.envFrom }}
envFrom: {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{/* Takes a list of a variable's name and a secret from the values. */}}
{{- define "flightcast.secretVariable" -}}
{{- $secret := last . }}
{{- if $secret.name }}
- name: {{ first . }}
  valueFrom:
    secretKeyRef:
      name: {{ quote $secret.name }}
      key: {{ quote $secret.key }}
{{- end }}
{{- end }}

{{- define "flightcast.env" -}}
- name: HOME
  value: /tmp
{{- include "flightcast.secretVariable" (list "DATABASE_URL" .Values.secrets.databaseUrl) }}
{{- range $name, $value := .Values.env }}
- name: {{ quote $name }}
  {{- /* As JSON, a large number keeps its digits. */}}
  value: {{ ternary $value (toJson $value) (kindIs "string" $value) | quote }}
{{- end }}
{{- end }}
