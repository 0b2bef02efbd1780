# Two nodes on PostgreSQL and Kafka, on ports 8080 and 8081. See docs/cluster.md.
x-node: &node
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    postgres:
      condition: service_healthy
    kafka:
      condition: service_started
  environment:
    USHER_DATABASE: jdbc:postgresql://postgres/usher?user=usher&password=${POSTGRES_PASSWORD:?choose one of letters and digits}
    USHER_KAFKA: kafka:9092
    USHER_SECRET_KEY: ${USHER_SECRET_KEY:?make one with openssl rand -base64 32}
    USHER_ADMIN_TOKEN: ${USHER_ADMIN_TOKEN:?choose the first admin token}
    USHER_PUBLIC_URL: http://localhost:8080

services:
  one:
    <<: *node
    ports: ["127.0.0.1:8080:8080"]
  two:
    <<: *node
    ports: ["127.0.0.1:8081:8080"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: usher
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "usher"]
      interval: 2s
      retries: 30
    volumes: ["postgres:/var/lib/postgresql/data"]

  kafka:
    image: apache/kafka:4.1.0
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]

volumes:
  postgres:
  kafka:
