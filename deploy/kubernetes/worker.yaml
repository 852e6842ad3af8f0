# Replicas share the shards of every job. A new pod reads its rows from Kafka again, so no disk has to outlive one.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: groundstop-worker
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: groundstop, app.kubernetes.io/component: worker }
  template:
    metadata:
      labels: { app.kubernetes.io/name: groundstop, app.kubernetes.io/component: worker }
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '9464' }
    spec:
      automountServiceAccountToken: false
      # Service links are variables named GROUNDSTOP_..., which could be read as options.
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, fsGroup: 1000, seccompProfile: { type: RuntimeDefault } }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector: { matchLabels: { app.kubernetes.io/name: groundstop, app.kubernetes.io/component: worker } }
      containers:
        - name: worker
          image: groundstop
          args: [worker, --threads, '2', --metrics-port, '9464', --metrics-host, 0.0.0.0]
          envFrom:
            - configMapRef: { name: groundstop }
            - secretRef: { name: groundstop, optional: true }
          ports: [{ name: http, containerPort: 9464 }]
          startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 30 }
          livenessProbe: { httpGet: { path: /healthz, port: http }, timeoutSeconds: 5, failureThreshold: 6 }
          readinessProbe: { httpGet: { path: /readyz, port: http }, timeoutSeconds: 5 }
          resources:
            requests: { cpu: '2', memory: 1Gi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: state, mountPath: /var/lib/groundstop }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: state, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: groundstop-worker
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: groundstop, app.kubernetes.io/component: worker }
