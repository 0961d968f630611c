# A system for development. Its passwords are public, so its ports open on this machine only.
x-environment: &environment
  RABBITMQ_URL: amqp://wrapper:${RABBITMQ_PASSWORD:-wrapper-dev}@rabbitmq:5672
  STORAGE_URL: http://minio:9000
  MINIO_ACCESS_KEY: wrapper
  MINIO_SECRET_KEY: ${MINIO_PASSWORD:-wrapper-dev}

x-service: &service
  volumes:
    - ./examples:/app/examples:ro
  # Longer than wrapper.shutdown-timeout, so that running handlers can finish.
  stop_grace_period: 40s
  depends_on: &servers
    rabbitmq:
      condition: service_healthy
    minio:
      condition: service_healthy

services:
  rabbitmq:
    image: rabbitmq:4.2-management
    # RabbitMQ keeps its data under the host's name, so the name must outlive the container.
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: wrapper
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:-wrapper-dev}
    ports:
      - "127.0.0.1:5672:5672"
      - "127.0.0.1:15672:15672"
    volumes:
      - rabbitmq:/var/lib/rabbitmq
    healthcheck:
      # Run as root, the check could create the Erlang cookie first, and the server could not read it.
      test: ["CMD", "gosu", "rabbitmq", "rabbitmq-diagnostics", "-q", "check_port_connectivity"]
      interval: 5s
      timeout: 10s
      retries: 24

  minio:
    image: ${MINIO_IMAGE:-pgsty/silo:RELEASE.2026-09-03T13-18-01Z}
    command: server /data --console-address :9001
    environment:
      MINIO_ROOT_USER: wrapper
      MINIO_ROOT_PASSWORD: ${MINIO_PASSWORD:-wrapper-dev}
    ports:
      - "127.0.0.1:9000:9000"
      - "127.0.0.1:9001:9001"
    volumes:
      - minio:/data
    healthcheck:
      test: ["CMD", "curl", "-fsS", "http://127.0.0.1:9000/minio/health/live"]
      interval: 5s
      timeout: 5s
      retries: 24

  postgres:
    image: postgres:17-alpine
    environment:
      POSTGRES_DB: history
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-wrapper-dev}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets the database up listens on a socket only.
      test: ["CMD", "pg_isready", "-q", "-h", "127.0.0.1", "-U", "postgres"]
      interval: 5s
      timeout: 5s
      retries: 24

  hello-service:
    <<: *service
    build: .
    environment: *environment
    ports:
      - "127.0.0.1:3000:3000"

  # A service with no code: the sidecar, and one operation that keeps files.
  archive:
    <<: *service
    build: &sidecar
      context: .
      target: sidecar
    environment:
      <<: *environment
      WRAPPER_CONFIGDIR: /app/examples/archive/conn-config

  gateway:
    <<: *service
    build: *sidecar
    environment:
      <<: *environment
      WRAPPER_SERVICE_NAME: gateway
      WRAPPER_GATEWAY_ENABLED: "true"
      WRAPPER_GATEWAY_TOKEN: ${GATEWAY_TOKEN:-wrapper-development}
      WRAPPER_GATEWAY_HISTORY_URL: jdbc:postgresql://postgres:5432/history
      WRAPPER_GATEWAY_HISTORY_USERNAME: postgres
      WRAPPER_GATEWAY_HISTORY_PASSWORD: ${POSTGRES_PASSWORD:-wrapper-dev}
    ports:
      - "127.0.0.1:8080:3000"
    depends_on:
      <<: *servers
      postgres:
        condition: service_healthy

  # These two start only with "docker compose --profile monitoring up".
  prometheus:
    image: prom/prometheus:v3.4.1
    profiles: [monitoring]
    ports:
      - "127.0.0.1:9090:9090"
    volumes:
      - ./monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus

  grafana:
    image: grafana/grafana:12.0.2
    profiles: [monitoring]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:-wrapper-dev}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/service-wrapper.json
    ports:
      - "127.0.0.1:3001:3000"
    volumes:
      - ./monitoring/grafana/datasources:/etc/grafana/provisioning/datasources:ro
      - ./monitoring/grafana/dashboards:/etc/grafana/provisioning/dashboards:ro
    depends_on: [prometheus]

volumes:
  rabbitmq:
  minio:
  postgres:
  prometheus:
