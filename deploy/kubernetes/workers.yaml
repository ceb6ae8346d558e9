# Needs the image, and two secrets: see docs/cluster-database.md.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: simgrid-worker
spec:
  replicas: 3
  # Workers of two builds refuse each other, so the old ones leave first.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app: simgrid-worker }
  template:
    metadata:
      labels: { app: simgrid-worker }
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, fsGroup: 1000 }
      containers:
        - name: worker
          image: simgrid
          imagePullPolicy: IfNotPresent
          args:
            - worker
            - --allow-code=$(SIMGRID_ALLOW_CODE)
            - --address=$(POD_IP)
            - --workers=4
            - --port=11111
            - --gateway-port=30000
            - --health-port=8080
          env:
            - { name: SIMGRID_ALLOW_CODE, value: "false" }
            - { name: POD_IP, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
            - { name: SIMGRID_CLUSTER, value: "postgres://simgrid@simgrid-postgres:5432/simgrid" }
            - { name: SIMGRID_TLS, value: /tls }
            - { name: PGPASSWORD, valueFrom: { secretKeyRef: { name: simgrid-database, key: password } } }
          resources:
            requests: { cpu: "4", memory: 4Gi }
            limits: { memory: 8Gi }
          # No liveness probe: a worker waits out a database that is away, and a restart would lose its running fits.
          readinessProbe:
            httpGet: { path: /health, port: 8080 }
          volumeMounts:
            - { name: tls, mountPath: /tls, readOnly: true }
      volumes:
        - name: tls
          secret: { secretName: simgrid-tls, defaultMode: 288 }
