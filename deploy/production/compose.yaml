# docs/operations.md gives the commands, under "Containers".
# The database's password goes into an address, so keep it to letters and digits.
x-quakebook: &quakebook
  build: {context: ../.., dockerfile: deploy/production/Dockerfile}
  restart: unless-stopped
  init: true  # as process 1, the sweep would ignore the signal to stop
  volumes: [home:/var/lib/quakebook]
  environment:
    # Not the database `quakebook`, to which the image adds a geocoder that we have no use for.
    DATABASE_URL: postgres://quakebook:${POSTGRES_PASSWORD:?}@database/postgres
    REDIS_URL: redis://redis:6379/0
    QUAKEBOOK_ADMIN_PASSWORD: ${QUAKEBOOK_ADMIN_PASSWORD:?}
    QUAKEBOOK_HOSTS: ${QUAKEBOOK_HOSTS:-}
    QUAKEBOOK_HTTPS: ${QUAKEBOOK_HTTPS:-false}
  depends_on:
    database: {condition: service_healthy}
    redis: {condition: service_started}

services:
  web:
    <<: *quakebook
    ports: ["127.0.0.1:8000:8000"]
  quick:
    <<: *quakebook
    command: [worker, quick]
  long:
    <<: *quakebook
    command: [worker, long]
  sweep:
    <<: *quakebook
    command: [sweep]
  database:
    image: postgis/postgis:15-3.3
    restart: unless-stopped
    shm_size: 1gb
    volumes: [database:/var/lib/postgresql/data]
    environment:
      POSTGRES_USER: quakebook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=quakebook]
      interval: 2s
      retries: 60
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]

volumes:
  home:
  database:
