# The scaled-out site. It reads its secrets, and any other setting, from .env: see docs/operating.md.
name: metaboport

x-portal: &portal
  build: .
  init: true
  restart: unless-stopped
  env_file:
    - path: .env
      required: false
  environment:
    METABOPORT_URL: ${METABOPORT_URL:-http://localhost:8000}
    METABOPORT_SECRET_KEY: ${METABOPORT_SECRET_KEY:?set it in .env, as docs/operating.md shows}
    METABOPORT_LOG_FORMAT: ${METABOPORT_LOG_FORMAT:-json}
    METABOPORT_LOG_LEVEL: ${METABOPORT_LOG_LEVEL:-info}
    DATABASE_URL: postgresql://metaboport:${POSTGRES_PASSWORD:?set it in .env}@postgres/metaboport
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    METABOPORT_S3_BUCKET: metaboport
    METABOPORT_S3_ENDPOINT: http://s3:8333
    AWS_ACCESS_KEY_ID: metaboport
    AWS_SECRET_ACCESS_KEY: ${S3_SECRET:?set it in .env}
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
    s3: { condition: service_healthy }

x-often: &often
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 60s

services:
  web:
    <<: *portal
    command: [metaboport, web, --host, 0.0.0.0]
    ports: ["${METABOPORT_LISTEN:-127.0.0.1:8000}:8000"]
    healthcheck:
      <<: *often
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://localhost:8000/healthz?only=web')"]

  worker:
    <<: *portal
    command: [metaboport, worker]
    # Time to stop the workers and put their jobs back.
    stop_grace_period: 20s
    healthcheck:
      <<: *often
      test: [CMD-SHELL, "cd /data/alive && find celery unpack derive -mmin -1 | wc -l | grep -q 3"]

  scheduler:
    <<: *portal
    command: [metaboport, scheduler]
    healthcheck:
      <<: *often
      test: [CMD-SHELL, "find /data/alive/scheduler -mmin -1 | grep -q ."]

  postgres:
    image: postgres:17
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    environment:
      POSTGRES_USER: metaboport
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      <<: *often
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, metaboport]

  # It keeps nothing on disk: the database knows what work is queued.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      <<: *often
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]

  # Only the S3 port asks for a key, and SeaweedFS would open its gRPC port beside it. So the store has
  # no network, and this passes connections on to its socket.
  s3:
    image: alpine/socat:1.8.0.1
    restart: unless-stopped
    command: ["TCP-LISTEN:8333,fork,reuseaddr,backlog=1024,nodelay", "UNIX-CONNECT:/tmp/seaweedfs-s3.sock"]
    volumes: [sockets:/tmp]
    depends_on:
      seaweedfs: { condition: service_healthy }
    healthcheck:
      <<: *often
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8333/healthz"]

  seaweedfs:
    image: chrislusf/seaweedfs:4.18
    restart: unless-stopped
    network_mode: none
    command:
      - server
      - -dir=/data
      - -ip=127.0.0.1
      - -ip.bind=127.0.0.1
      - -s3
      - -s3.localSocket=/tmp/seaweedfs-s3.sock
      - -s3.port.iceberg=0
      - -master.telemetry=false
      - -master.volumeSizeLimitMB=1024
      - -volume.max=0
    environment:
      AWS_ACCESS_KEY_ID: metaboport
      AWS_SECRET_ACCESS_KEY: ${S3_SECRET:?set it in .env}
    volumes: [files:/data, sockets:/tmp]
    healthcheck:
      <<: *often
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8333/healthz"]

volumes:
  database:
  files:
  sockets:
