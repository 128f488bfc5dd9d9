# Needs FLIGHTCAST_ADMIN_KEY and POSTGRES_PASSWORD, in the environment or in .env: see docs/operations.md.
services:
  flightcast:
    build: .
    environment:
      DATABASE_URL: postgres://flightcast:${POSTGRES_PASSWORD:?choose a password of letters and digits}@postgres/flightcast
      FLIGHTCAST_ADMIN_KEY: ${FLIGHTCAST_ADMIN_KEY:?choose the first admin key}
      HOME: /tmp
    ports: ['127.0.0.1:3000:3000', '127.0.0.1:50051:50051']
    depends_on:
      postgres: { condition: service_healthy }
    healthcheck:
      test:
        [CMD, node, -e, "fetch('http://127.0.0.1:3000/health/live').then((r) => process.exit(r.ok ? 0 : 1))"]
      interval: 30s
      start_period: 60s
    init: true
    read_only: true
    volumes: [/tmp]
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    stop_grace_period: 30s
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: flightcast
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    healthcheck:
      # Over TCP, which the image's first, temporary server does not answer.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=flightcast]
      interval: 2s
      retries: 30
    shm_size: 256mb
    volumes: ['postgres:/var/lib/postgresql/data']
    restart: unless-stopped

volumes:
  postgres:
