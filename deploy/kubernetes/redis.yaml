# docs/deploying.md shows how to make the secrets and the config map.
apiVersion: v1
kind: Service
metadata:
  name: redis
spec:
  selector: { app: chub-redis }
  ports:
    - { name: redis, port: 6379 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: chub-redis
spec:
  serviceName: redis
  replicas: 1
  selector:
    matchLabels: { app: chub-redis }
  template:
    metadata:
      labels: { app: chub-redis }
    spec:
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, runAsUser: 999, fsGroup: 999 }
      containers:
        - name: redis
          image: redis:7.2
          command: [redis-server, /etc/redis/redis.conf]
          ports:
            - { name: redis, containerPort: 6379 }
          readinessProbe:
            tcpSocket: { port: redis }
          resources:
            requests: { cpu: "1", memory: 2Gi }
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: config, mountPath: /etc/redis, readOnly: true }
            - { name: tls, mountPath: /etc/chub/tls, readOnly: true }
            - { name: passwords, mountPath: /etc/chub/redis-password.conf, subPath: redis-password.conf, readOnly: true }
      volumes:
        - { name: config, configMap: { name: chub-redis } }
        - { name: tls, secret: { secretName: chub-redis-tls } }
        - { name: passwords, secret: { secretName: chub-passwords } }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
