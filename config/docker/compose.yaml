# One crawl. CRAWL_DIR holds seeds.txt, ringcrawl.ini and the keys, and gets audit.db.
#   CRAWL_DIR=$PWD CRAWL_USER=$(id -u):$(id -g) docker compose -f compose.yaml up --scale worker=4
name: ringcrawl

x-common: &common
  image: ringcrawl:1.0.0
  build: {context: ../.., dockerfile: config/docker/Dockerfile}
  user: ${CRAWL_USER:?set it to the uid:gid that owns CRAWL_DIR}
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  restart: on-failure:10
  stop_grace_period: 60s

services:
  dispatcher:
    <<: *common
    command:
      - crawl
      - --resume
      - --db=/data/audit.db
      - --config=/data/ringcrawl.ini
      - --seeds=/data/seeds.txt
      - --workers=0
      - --listen=tcp://0.0.0.0:7879
      - --key=/data/dispatcher.key
      - --allow-keys=/data/worker.pub
    volumes: ["${CRAWL_DIR:?set it to the folder with the seeds and keys}:/data"]

  worker:
    <<: *common
    command:
      - worker
      - --connect=tcp://dispatcher:7879
      - --key=/run/secrets/worker.key
      - --server-key=/run/secrets/dispatcher.pub
      - --outbox=/tmp/outbox
      - --health-file=/tmp/alive
    secrets: [worker.key, dispatcher.pub]
    deploy: {replicas: 2}
    healthcheck:
      test: 'find /tmp/alive -newermt "20 seconds ago" | grep -q .'
      interval: 10s

secrets:
  worker.key: {file: "${CRAWL_DIR}/worker.key"}
  dispatcher.pub: {file: "${CRAWL_DIR}/dispatcher.pub"}
