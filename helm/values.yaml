image:
  # Build it from the Dockerfile and push it to your own registry.
  repository: flightcast
  # The chart's appVersion when empty.
  tag: ''
  pullPolicy: IfNotPresent
  pullSecrets: []

# Secrets are made outside the chart and named here. One with an empty name is not used.
secrets:
  databaseUrl: { name: flightcast, key: database-url }
  # May be emptied once `flightcast keys create` has stored a key.
  adminKey: { name: flightcast, key: admin-key }
  webhookUrl: { name: '', key: webhook-url }
  webhookSecret: { name: '', key: webhook-secret }

# More settings for every pod, such as FLIGHTCAST_LOG_LEVEL or MLFLOW_TRACKING_URI.
env: {}
# More settings from Secrets or ConfigMaps, in the form of a container's `envFrom`.
envFrom: []

api:
  # Used when autoscaling is off.
  replicas: 2
  threads: 2
  autoscaling: { enabled: true, minReplicas: 2, maxReplicas: 10, targetCpuPercent: 60 }
  disruptionBudget: { enabled: true, maxUnavailable: 1 }
  resources:
    requests: { cpu: '1', memory: 1Gi }
    limits: { memory: 4Gi }
  # Room in /tmp, where uploads are unpacked.
  scratchSize: 10Gi
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}

worker:
  replicas: 1
  # Node counts the node's cores, not the pod's share, so keep this at the CPU request.
  threads: 2
  autoscaling: { enabled: false, minReplicas: 1, maxReplicas: 4, targetCpuPercent: 70 }
  disruptionBudget: { enabled: false, maxUnavailable: 1 }
  resources:
    requests: { cpu: '2', memory: 4Gi }
    limits: { memory: 8Gi }
  # Room in /tmp, where a run also keeps the rows of its hold-out.
  scratchSize: 10Gi
  podAnnotations: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}

# A Job migrates the database before each install and upgrade. When it is off, the first pod to start does.
migrations:
  enabled: true
  resources:
    requests: { cpu: 100m, memory: 256Mi }
    limits: { memory: 512Mi }

shutdown:
  # An API pod serves on this long after SIGTERM, while load balancers stop sending to it.
  noticeSeconds: 5
  drainSeconds: 15

service:
  type: ClusterIP
  httpPort: 80
  grpcPort: 50051
  annotations: {}

# A kubernetes.io/tls Secret with which the pods themselves serve REST and gRPC over TLS.
tls:
  secretName: ''

# For REST and the console. gRPC needs settings that differ between ingress controllers.
ingress:
  enabled: false
  className: ''
  host: ''
  tlsSecretName: ''
  annotations: {}

serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}
  # A key with the scope `read`.
  key: { name: flightcast, key: metrics-key }
  tlsConfig: {}

networkPolicy:
  enabled: false
  # Who may reach the service's ports, Prometheus included. By default, the pods of this namespace.
  from:
    - podSelector: {}
  # When not empty, the pods may reach only DNS and what these rules allow: Postgres, weather, the webhook.
  egress: []
