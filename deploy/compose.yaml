# Redis and silos on one host, with TLS and passwords. docs/deploying.md has the steps.
name: chub

x-member: &member
  image: chub
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  # The owner of the secrets folder, who alone can read the keys in it.
  user: "${CHUB_USER:?set CHUB_USER to your uid:gid}"
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  depends_on: [redis]

services:
  redis:
    image: redis:7.2
    user: "${CHUB_USER:?set CHUB_USER to your uid:gid}"
    entrypoint: [redis-server, /etc/redis/redis.conf]
    restart: unless-stopped
    volumes:
      - ./redis.conf:/etc/redis/redis.conf:ro
      - ./secrets/redis-password.conf:/etc/chub/redis-password.conf:ro
      - ./secrets/certs/redis:/etc/chub/tls:ro
      - ./redis-data:/data

  silo:
    <<: *member
    # A container's host name is its own address on the network.
    entrypoint: [sh, -c, 'exec /app/chub silo --address "$$(hostname)" --tls /etc/chub/tls']
    environment:
      CHUB_REDIS: rediss://redis:6379
      CHUB_REDIS_PASSWORD_FILE: /run/secrets/redis-password
      CHUB_DASHBOARD_PASSWORD_FILE: /run/secrets/dashboard-password
    secrets: [redis-password, dashboard-password]
    volumes:
      - ./secrets/certs/silo:/etc/chub/tls:ro
    ports:
      - 127.0.0.1::8080
    restart: unless-stopped
    stop_grace_period: 45s

  # docker compose run --rm client run study.toml --redis rediss://redis:6379 --tls /etc/chub/tls
  client:
    <<: *member
    profiles: [client]
    environment:
      CHUB_REDIS: rediss://redis:6379
      CHUB_REDIS_PASSWORD_FILE: /run/secrets/redis-password
    secrets: [redis-password]
    working_dir: /studies
    volumes:
      - ./secrets/certs/client:/etc/chub/tls:ro
      - ${CHUB_STUDIES:-../examples/chub-mackerel}:/studies

secrets:
  redis-password:
    file: ./secrets/redis-password
  dashboard-password:
    file: ./secrets/dashboard-password
