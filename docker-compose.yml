# A broker, the service and a demo producer. See docs/kafka.md.
#
#   docker compose up --build --scale grassfusion=3
#   docker compose port grassfusion 8080

services:
  kafka:
    image: apache/kafka:4.1.0
    ports:
      - "127.0.0.1:9092:9092"
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      # Clients are sent on to the advertised address, so the host and the containers each need a listener.
      KAFKA_LISTENERS: HOST://:9092,CONTAINERS://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,CONTAINERS://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTAINERS:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      # The defaults need three brokers, so one would refuse every transactional producer.
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      # The most workers that can share the input.
      KAFKA_NUM_PARTITIONS: 8
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      # The demo never ends, so it must not fill the disk.
      KAFKA_LOG_RETENTION_BYTES: 134217728
      KAFKA_LOG_SEGMENT_BYTES: 67108864
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: ["CMD", "/opt/kafka/bin/kafka-topics.sh", "--bootstrap-server", "kafka:19092", "--list"]
      interval: 10s
      timeout: 20s
      retries: 12

  grassfusion:
    build: .
    # Only the elected learner opens the state folder, so all replicas share it and hand it over.
    command: serve --kafka kafka:19092 --input-topic records --output-topic results --state /state
    ports:
      # No fixed port on the host, which replicas would fight over.
      - "127.0.0.1::8080"
    volumes:
      - state:/state
    depends_on:
      kafka:
        condition: service_healthy
    healthcheck:
      # The runtime image has no curl.
      test: ["CMD", "bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/8080 && printf 'GET /readyz HTTP/1.0\\r\\n\\r\\n' >&3 && head -1 <&3 | grep -q ' 200 '"]
      interval: 5s
      timeout: 5s
      retries: 12
    stop_grace_period: 35s
    restart: unless-stopped

  producer:
    build: .
    # A fourth cluster appears after a minute.
    command: generate --records 1e12 --clusters 4 --birth 30000 --junk 0.001 --rate 500 --kafka kafka:19092 --topic records
    depends_on:
      grassfusion:
        condition: service_healthy

volumes:
  kafka:
  state:
