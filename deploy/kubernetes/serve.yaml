# The departures board. To score rows too, mount a model file and add --model.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: groundstop-serve
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: groundstop, app.kubernetes.io/component: serve }
  template:
    metadata:
      labels: { app.kubernetes.io/name: groundstop, app.kubernetes.io/component: serve }
      annotations: { prometheus.io/scrape: 'true', prometheus.io/port: '8080' }
    spec:
      automountServiceAccountToken: false
      # Service links are variables named GROUNDSTOP_..., which could be read as options.
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, fsGroup: 1000, seccompProfile: { type: RuntimeDefault } }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector: { matchLabels: { app.kubernetes.io/name: groundstop, app.kubernetes.io/component: serve } }
      containers:
        - name: serve
          image: groundstop
          args: [serve, --host, 0.0.0.0, --port, '8080']
          envFrom:
            - configMapRef: { name: groundstop }
            - secretRef: { name: groundstop, optional: true }
          ports: [{ name: http, containerPort: 8080 }]
          startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 30 }
          livenessProbe: { httpGet: { path: /healthz, port: http }, timeoutSeconds: 5, failureThreshold: 6 }
          readinessProbe: { httpGet: { path: /readyz, port: http }, timeoutSeconds: 5 }
          resources:
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 1Gi }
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
  name: groundstop-serve
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: groundstop, app.kubernetes.io/component: serve }
---
apiVersion: v1
kind: Service
metadata:
  name: groundstop-serve
spec:
  selector: { app.kubernetes.io/name: groundstop, app.kubernetes.io/component: serve }
  ports: [{ name: http, port: 80, targetPort: http }]
