# The whole system on one machine, replaying the sample: docker compose up
#   board http://127.0.0.1:8080   Grafana http://127.0.0.1:3000   Prometheus http://127.0.0.1:9090
# Nothing here has a password, so every port is on loopback. See docs/deploy.md.
name: groundstop

x-groundstop: &groundstop
  build: { context: ., dockerfile: deploy/Dockerfile }
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  environment:
    GROUNDSTOP_BROKERS: kafka:19092
    GROUNDSTOP_REGISTRY: http://registry:8081
  depends_on:
    registry: { condition: service_healthy }

x-patience: &patience
  interval: 5s
  timeout: 10s
  retries: 12
  start_period: 60s

x-processor: &processor
  <<: *groundstop
  healthcheck:
    <<: *patience
    test: [CMD, node, -e, "fetch('http://127.0.0.1:9464/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ['127.0.0.1:9092:9092']
    volumes: ['kafka:/var/lib/kafka/data']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_LISTENERS: CONTAINERS://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTAINERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
    healthcheck:
      <<: *patience
      interval: 15s
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'kafka:19092']

  registry:
    image: confluentinc/cp-schema-registry:8.0.0
    restart: unless-stopped
    ports: ['127.0.0.1:8081:8081']
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:19092
    depends_on:
      kafka: { condition: service_healthy }
    healthcheck:
      <<: *patience
      test: [CMD, python3, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8081/subjects')"]

  # Ten minutes of flying a second: the sample's three months last about three and a half hours.
  replay:
    <<: *groundstop
    restart: on-failure
    command: replay --flights /app/data/sample/flights.csv.gz --weather /app/data/sample/weather.csv.gz --speed 600

  enrich:
    <<: *processor
    command: stream enrich --metrics-port 9464 --metrics-host 0.0.0.0
    deploy: { replicas: 2 }

  score:
    <<: *processor
    command: stream score --reasons --metrics-port 9464 --metrics-host 0.0.0.0

  # They wait for jobs, such as: docker compose run --rm worker fit --cluster
  worker:
    <<: *processor
    command: worker --threads 1 --metrics-port 9464 --metrics-host 0.0.0.0
    deploy: { replicas: 2 }

  # Fits the model that `serve` scores rows with. It has seen the whole sample, so the stream must not use it.
  model:
    <<: *groundstop
    restart: 'no'
    command: run --flights /app/data/sample/flights.csv.gz --weather /app/data/sample/weather.csv.gz --features basic --out out
    environment: {}
    depends_on: {}
    volumes: ['model:/var/lib/groundstop']

  serve:
    <<: *groundstop
    command: serve --model /fitted/out/model.json --host 0.0.0.0 --port 8080
    ports: ['127.0.0.1:8080:8080']
    volumes: ['model:/fitted:ro']
    depends_on:
      registry: { condition: service_healthy }
      model: { condition: service_completed_successfully }
    healthcheck:
      <<: *patience
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then((reply) => process.exit(reply.ok ? 0 : 1))"]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ['127.0.0.1:9090:9090']
    volumes: ['./deploy/prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']
    healthcheck:
      <<: *patience
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:9090/-/ready']

  grafana:
    image: grafana/grafana:12.1.1
    restart: unless-stopped
    ports: ['127.0.0.1:3000:3000']
    volumes:
      - ./deploy/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./deploy/grafana/dashboards:/etc/grafana/dashboards:ro
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_DISABLE_LOGIN_FORM: 'true'
      GF_AUTH_BASIC_ENABLED: 'false'
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_ANALYTICS_CHECK_FOR_UPDATES: 'false'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/stream.json
    depends_on:
      prometheus: { condition: service_healthy }
    healthcheck:
      <<: *patience
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:3000/api/health']

volumes:
  kafka:
  model:
  prometheus:
