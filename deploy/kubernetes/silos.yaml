# docs/deploying.md shows how to make the secrets.
apiVersion: v1
kind: Service
metadata:
  name: chub-dashboard
spec:
  selector: { app: chub-silo }
  ports:
    - { name: dashboard, port: 8080 }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: chub-silo
spec:
  replicas: 3
  # Silos of two engine versions never share a cluster, so an upgrade stops them all first.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: chub-silo }
  template:
    metadata:
      labels: { app: chub-silo }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 45
      securityContext: { runAsNonRoot: true, runAsUser: 1654, fsGroup: 1654 }
      containers:
        - name: silo
          image: chub:0.1.0 # push deploy/Dockerfile to your registry, and name it here
          args: [silo, --address, $(POD_IP), --workers, "4", --tls, /etc/chub/tls]
          env:
            - { name: POD_IP, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
            - { name: CHUB_REDIS, value: "rediss://redis:6379" }
            - { name: CHUB_REDIS_PASSWORD_FILE, value: /etc/chub/passwords/redis-password }
            - { name: CHUB_DASHBOARD_PASSWORD_FILE, value: /etc/chub/passwords/dashboard-password }
          ports:
            - { name: silo, containerPort: 11111 }
            - { name: gateway, containerPort: 30000 }
            - { name: dashboard, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /health/live, port: dashboard, scheme: HTTPS }
            periodSeconds: 5
            failureThreshold: 36
          livenessProbe:
            httpGet: { path: /health/live, port: dashboard, scheme: HTTPS }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /health/ready, port: dashboard, scheme: HTTPS }
            timeoutSeconds: 5
          resources:
            requests: { cpu: "4", memory: 1Gi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tls, mountPath: /etc/chub/tls, readOnly: true }
            - { name: passwords, mountPath: /etc/chub/passwords, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tls, secret: { secretName: chub-silo-tls } }
        - { name: passwords, secret: { secretName: chub-passwords } }
        - { name: tmp, emptyDir: {} }
