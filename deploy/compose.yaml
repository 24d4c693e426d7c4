# One machine with everything on it. docs/deployment.md says how to make the passwords, in .env.
name: thapal

services:
  rabbitmq:
    image: rabbitmq:4.3-management
    hostname: rabbitmq  # a node finds its data by its name
    restart: unless-stopped
    ports:
      - "${AMQP_ADDRESS:-127.0.0.1}:5672:5672"
      - "127.0.0.1:15672:15672"
    volumes:
      - rabbitmq:/var/lib/rabbitmq
      - ./rabbitmq/thapal.conf:/etc/rabbitmq/conf.d/20-thapal.conf:ro
      - ./rabbitmq/definitions.json:/etc/rabbitmq/definitions/1-topology.json:ro
    configs:
      - source: users
        target: /etc/rabbitmq/definitions/2-users.json
    healthcheck:
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/5672"]
      interval: 5s
      start_period: 120s

  worker:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    image: thapal:0.1.0
    pull_policy: build
    restart: unless-stopped
    depends_on:
      rabbitmq:
        condition: service_healthy
    environment:
      THAPAL_AMQP_URL: amqp://thapal-worker:${WORKER_PASSWORD:?set it in deploy/.env}@rabbitmq/post
      THAPAL_REGION: lk  # as in rabbitmq/definitions.json
      THAPAL_DECLARE: "false"
      THAPAL_PROCESSES: "1"
      THAPAL_JOURNAL: "true"
      THAPAL_AUDIT_SHARE: "0.005"
    ports:
      - "127.0.0.1::9754"  # the status page: docker compose port worker 9754
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    logging:
      driver: local  # rotates; there is a line for every piece
    deploy:
      replicas: 2
      resources:
        limits:
          memory: 2G

  desk:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    pull_policy: build
    command: [desk]
    restart: unless-stopped
    depends_on:
      rabbitmq:
        condition: service_healthy
    environment:
      THAPAL_AMQP_URL: amqp://thapal-desk:${DESK_PASSWORD:?set it in deploy/.env}@rabbitmq/post
      THAPAL_REGION: lk
      THAPAL_DECLARE: "false"
      THAPAL_JOURNAL: "true"
      THAPAL_HOST: 0.0.0.0  # inside its container; `ports` says who can reach it
      THAPAL_DATABASE: sqlite:////var/lib/thapal/desk.db
      TZ: ${TZ:-UTC}  # of the reports
    ports:
      - "${DESK_ADDRESS:-127.0.0.1}:9755:9755"
    volumes:
      - desk:/var/lib/thapal
    healthcheck:
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/9755"]
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: local
    deploy:
      resources:
        limits:
          memory: 2G

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports:
      - "127.0.0.1:9090:9090"
    volumes:
      - prometheus:/prometheus
      - ./prometheus:/etc/prometheus:ro

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in deploy/.env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/thapal.json
      # Each of these would call grafana.com or gravatar.com.
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: "false"
      GF_NEWS_NEWS_FEED_ENABLED: "false"
      GF_PLUGINS_PREINSTALL_DISABLED: "true"
      GF_PLUGINS_PUBLIC_KEY_RETRIEVAL_DISABLED: "true"
      GF_SECURITY_DISABLE_GRAVATAR: "true"
    ports:
      - "127.0.0.1:3000:3000"
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro

configs:
  # A node that imports definitions makes no `guest`, so these are its only users.
  users:
    content: |
      {
        "users": [
          {"name": "admin", "password": "${ADMIN_PASSWORD:?set it in deploy/.env}", "tags": ["administrator"]},
          {"name": "thapal-worker", "password": "${WORKER_PASSWORD:?set it in deploy/.env}", "tags": []},
          {"name": "thapal-desk", "password": "${DESK_PASSWORD:?set it in deploy/.env}", "tags": []},
          {"name": "sorter", "password": "${SORTER_PASSWORD:?set it in deploy/.env}", "tags": []}
        ],
        "permissions": [
          {"user": "admin", "vhost": "post", "configure": ".*", "write": ".*", "read": ".*"},
          {"user": "thapal-worker", "vhost": "post", "configure": "^$$",
           "write": "^(thapal[.]verdicts|thapal[.]tap|thapal[.]journal|amq[.]default)$$", "read": "^thapal[.]"},
          {"user": "thapal-desk", "vhost": "post", "configure": "^$$",
           "write": "^(thapal[.]verdicts|amq[.]default)$$", "read": "^thapal[.](rejected[.]|journal$$)"},
          {"user": "sorter", "vhost": "post", "configure": "^$$",
           "write": "^thapal[.]scans$$", "read": "^thapal[.](accepted|rejected)[.]"}
        ]
      }

volumes:
  rabbitmq:
  desk:
  prometheus:
  grafana:
