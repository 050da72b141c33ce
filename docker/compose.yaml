# A cluster on one machine. docs/cluster.md has the commands.
# Only the two dashboards are published, and only on loopback. Redis and the silos are on this project's own network.
x-portfolio: &portfolio
  image: portfolio-orleans:local
  environment: &environment
    PORTFOLIO_CLUSTER: redis:6379,password=${REDIS_PASSWORD:?Set REDIS_PASSWORD, with no comma in it}
    OTEL_EXPORTER_OTLP_ENDPOINT: http://dashboard:18889

services:
  redis:
    image: redis:7
    command: [
      redis-server, --appendonly, "yes", --appendfsync, always, --requirepass, "${REDIS_PASSWORD}",
      --maxmemory, "${REDIS_MAXMEMORY:-0}", --maxmemory-policy, noeviction,
    ]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 2s
      retries: 30
    restart: unless-stopped

  silo:
    <<: *portfolio
    # The one build. The client and the studies' dashboard use its image.
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: [silo, --listen, 0.0.0.0, --trusted-network, --workers, "${WORKERS:-2}", --health-file, /tmp/healthy, --object-store, /objects]
    volumes:
      - objects:/objects
    depends_on:
      redis:
        condition: service_healthy
    deploy:
      replicas: 2
    healthcheck:
      test: [CMD-SHELL, "find /tmp/healthy -newermt '10 seconds ago' | grep -q ."]
      interval: 5s
      start_period: 60s
    # A silo that is voted dead, or whose Redis has lost its data, exits, and must be started again.
    restart: unless-stopped
    stop_grace_period: 30s

  # For `run --rm client ...`. It sees the folder that the command is typed in.
  client:
    <<: *portfolio
    profiles: [client]
    working_dir: /studies
    volumes:
      - ${PWD}:/studies

  # It does not start without DASHBOARD_TOKEN, and says so. The other services do not need that.
  studies:
    <<: *portfolio
    environment:
      <<: *environment
      PORTFOLIO_DASHBOARD_TOKEN: ${DASHBOARD_TOKEN:-}
    command: [dashboard, --listen, 0.0.0.0, --trusted-network, --port, "8700", --host, studies]
    ports:
      - 127.0.0.1:8700:8700
    depends_on:
      - silo
    restart: unless-stopped

  dashboard:
    image: mcr.microsoft.com/dotnet/aspire-dashboard:13
    ports:
      - 127.0.0.1:18888:18888
    restart: unless-stopped

volumes:
  redis:
  objects:
