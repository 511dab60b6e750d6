# A farm on one host: FAULTLINE_TOKEN=$(openssl rand -hex 16) docker compose up --scale worker=4
services:
  server:
    build: .
    image: faultline
    command: [serve]
    environment:
      FAULTLINE_HOST: 0.0.0.0
      FAULTLINE_DATA_DIR: /data
      FAULTLINE_REDIS: redis://redis:6379
      FAULTLINE_TOKENS: ${FAULTLINE_TOKEN:?Set FAULTLINE_TOKEN to a secret of your own}
    ports: ["8080:8080"]
    volumes: ["data:/data"]
    depends_on: [redis]
    restart: unless-stopped
    stop_grace_period: 30s

  worker:
    build: .
    command: [worker]
    environment:
      FAULTLINE_SERVER: http://server:8080
      FAULTLINE_REDIS: redis://redis:6379
      FAULTLINE_TOKEN: ${FAULTLINE_TOKEN:?Set FAULTLINE_TOKEN to a secret of your own}
    healthcheck:
      disable: true
    depends_on: [server]
    restart: unless-stopped
    stop_grace_period: 30s

  # The server's store is the record, so Redis saves nothing.
  redis:
    image: redis:7-alpine
    command: [redis-server, --save, "", --maxmemory-policy, noeviction]
    restart: unless-stopped

volumes:
  data:
