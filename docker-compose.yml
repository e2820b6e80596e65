# Stook on one host. `deploy/make-env HUB` writes the .env that this file needs.
# See docs/operations/deployment.md.
name: stook

x-container: &container
  restart: unless-stopped
  stop_grace_period: 30s
  logging:
    driver: local  # The default driver never rotates its files.

x-service: &service
  <<: *container
  image: stook
  pull_policy: never  # It is built here, by the harvester's `build`.
  init: true  # Reaps what a killed worker or git leaves behind.
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  networks: [default, servers]
  depends_on:
    kafka: {condition: service_healthy}
    postgres: {condition: service_healthy}
    solr: {condition: service_healthy}
  environment:
    STOOK_KAFKA: kafka:9092
    STOOK_DATABASE: postgresql://stook:${POSTGRES_PASSWORD:?run deploy/make-env}@postgres/stook
    STOOK_SOLR: http://solr:8983/solr
    # Stook's own default, a worker for each core, would be taken by every replica.
    STOOK_WORKERS: ${STOOK_WORKERS:-2}
    STOOK_WORKER_SECONDS: ${STOOK_WORKER_SECONDS:-}
    STOOK_WORKER_MEGABYTES: ${STOOK_WORKER_MEGABYTES:-}
    STOOK_HARVESTS: ${STOOK_HARVESTS:-}
    STOOK_RETENTION_DAYS: ${STOOK_RETENTION_DAYS:-}
    STOOK_KEEP_GENERATIONS: ${STOOK_KEEP_GENERATIONS:-}
    STOOK_LOG_FORMAT: ${STOOK_LOG_FORMAT:-}
    STOOK_SMTP: ${STOOK_SMTP:-}
    STOOK_LINK_NETWORKS: ${STOOK_LINK_NETWORKS:-}
    STOOK_LINK_PAUSE_SECONDS: ${STOOK_LINK_PAUSE_SECONDS:-}
    STOOK_LINK_SECONDS: ${STOOK_LINK_SECONDS:-}
    STOOK_DPLA_API: ${STOOK_DPLA_API:-}
    STOOK_DPLA_KEY: ${STOOK_DPLA_KEY:-}
    # The front door has no fixed address, and no service has a published port.
    FORWARDED_ALLOW_IPS: "*"
    STOOK_SERVICES_URL: http://front-door:8080  # For the console and the harvester.

x-health: &health
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 2m

# Unlike urllib, http.client ignores the proxy settings that Docker may pass to a container.
x-is-ready: &is-ready |
  import http.client, os, sys
  port = int(os.environ.get("STOOK_PORT") or 8000)
  connection = http.client.HTTPConnection("127.0.0.1", port, timeout=8)
  connection.request("GET", f"/api/v1/{sys.argv[1]}/health/ready")
  response = connection.getresponse()
  print(response.status, response.read().decode())
  sys.exit(response.status != 200)

services:
  front-door:
    <<: *container
    image: nginxinc/nginx-unprivileged:1.28-alpine
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    ports:
      - ${STOOK_FRONT_DOOR:-127.0.0.1:8000}:8080
    volumes:
      - ./deploy/front-door.conf:/etc/nginx/conf.d/default.conf:ro
    healthcheck:
      <<: *health
      test: [CMD, wget, -q, -Y, "off", -O, /dev/null, "http://127.0.0.1:8080/front-door/health"]

  harvester:
    <<: *service
    command: [service, harvester]
    build: .
    env_file:  # The secrets that sources and hub.toml name.
      - path: harvester.env
        required: false
    volumes:
      - type: bind
        source: ${STOOK_HUB:?run deploy/make-env}
        target: /hub
        bind:
          create_host_path: false  # A mistyped path must not become an empty hub.
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *is-ready, harvester]

  validator:
    <<: *service
    command: [service, validator]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *is-ready, validator]

  transformer:
    <<: *service
    command: [service, transformer]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *is-ready, transformer]

  indexer:
    <<: *service
    command: [service, indexer]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *is-ready, indexer]

  oai-provider:
    <<: *service
    command: [service, oai-provider]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *is-ready, oai-provider]

  console:
    <<: *service
    command: [service, console]
    healthcheck:
      <<: *health
      test: [CMD, python, -c, *is-ready, console]

  kafka:
    <<: *container
    image: apache/kafka:4.4.0
    networks: [servers]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # Stook makes its own topics, with their own size limits.
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      # The defaults need three brokers.
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      <<: *health
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --list]
      # Each check starts a JVM.
      interval: 30s
      timeout: 20s

  postgres:
    <<: *container
    image: postgres:17
    command: [postgres, -c, max_connections=300]  # Every replica has a pool of its own.
    shm_size: 256m
    networks: [servers]
    environment:
      POSTGRES_USER: stook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run deploy/make-env}
      POSTGRES_DB: stook
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *health
      # Over TCP, because the image's first start runs a temporary server on the Unix socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, stook]

  solr:
    <<: *container
    image: solr:9.10.1
    command: [solr-foreground, -c]
    networks: [servers]
    environment:
      # Replicas are registered under this name. The default, an IP address, changes.
      SOLR_HOST: solr
      SOLR_HEAP: ${SOLR_HEAP:-1g}
      SOLR_ZK_EMBEDDED_HOST: 127.0.0.1
      # ZooKeeper holds the collections' state and the aliases, so it must be on the volume.
      SOLR_OPTS: -DzkServerDataDir=/var/solr/data/zoo_data
    volumes:
      - solr:/var/solr
    healthcheck:
      <<: *health
      test: [CMD, wget, -q, --no-proxy, -O, /dev/null, "http://127.0.0.1:8983/solr/admin/info/health"]

networks:
  # Kafka and Solr ask for no password, so only Stook's services share a network with them.
  servers:
    internal: true

volumes:
  kafka:
  postgres:
  solr:
