# A cluster on one machine. docs/cluster-database.md shows how to start it and submit a study.
name: simgrid

# The service 'certificates' builds the image, and the others use it.
x-simgrid: &simgrid
  image: simgrid
  pull_policy: never
  volumes:
    - tls:/tls

x-member: &member
  SIMGRID_CLUSTER: postgres://simgrid@postgres:5432/simgrid
  SIMGRID_TLS: /tls/cluster
  PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
  OTEL_EXPORTER_OTLP_ENDPOINT: http://telemetry:4317

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: simgrid
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    ports:
      - 127.0.0.1:5432:5432
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, simgrid]
      interval: 2s
      retries: 30

  certificates:
    <<: *simgrid
    build:
      context: .
      dockerfile: deploy/Dockerfile
      args:
        PACKAGES: ${SIMGRID_PACKAGES:-}
    entrypoint: [sh, -c, test -d /tls/cluster || simgrid certificates /tls/cluster]

  worker:
    <<: *simgrid
    restart: unless-stopped
    command:
      - worker
      - --allow-code=${SIMGRID_ALLOW_CODE:-false}
      - --address=auto
      - --port=11111
      - --gateway-port=30000
      - --health-port=8080
    environment: *member
    stop_grace_period: 30s
    deploy: { replicas: 2 }
    depends_on:
      postgres: { condition: service_healthy }
      certificates: { condition: service_completed_successfully }

  # docker compose run --rm client run STUDY --cluster
  client:
    <<: *simgrid
    profiles: [client]
    user: root
    working_dir: /study
    environment: *member
    volumes:
      - tls:/tls
      - .:/study
    depends_on:
      certificates: { condition: service_completed_successfully }

  # Traces, metrics and logs, at http://127.0.0.1:3000
  telemetry:
    image: grafana/otel-lgtm
    ports:
      - 127.0.0.1:3000:3000

volumes:
  database:
  tls:
