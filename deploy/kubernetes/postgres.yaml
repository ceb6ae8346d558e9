# Leave this out if you have a database already, and change SIMGRID_CLUSTER in workers.yaml.
apiVersion: v1
kind: Service
metadata:
  name: simgrid-postgres
spec:
  selector: { app: simgrid-postgres }
  ports:
    - port: 5432
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: simgrid-postgres
spec:
  serviceName: simgrid-postgres
  selector:
    matchLabels: { app: simgrid-postgres }
  template:
    metadata:
      labels: { app: simgrid-postgres }
    spec:
      containers:
        - name: postgres
          image: postgres:17
          args: [-c, max_connections=500]
          env:
            - { name: POSTGRES_USER, value: simgrid }
            - { name: PGDATA, value: /data/postgres }
            - { name: POSTGRES_PASSWORD, valueFrom: { secretKeyRef: { name: simgrid-database, key: password } } }
          readinessProbe:
            exec: { command: [pg_isready, --host, 127.0.0.1, --username, simgrid] }
          volumeMounts:
            - { name: data, mountPath: /data }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
