# Cassandra and three nodes on one machine, with HTTP on 127.0.0.1:9081 to 9083:
#   WINDROW_ADMIN_TOKEN=$(openssl rand -hex 24) docker compose -f ops/docker/compose.yaml up
name: windrow

x-node: &node
  build:
    context: ../..
    dockerfile: ops/docker/Dockerfile
  environment:
    WINDROW_ADMIN_TOKEN: ${WINDROW_ADMIN_TOKEN:?set it to a secret of at least 16 characters}
    JAVA_OPTS: -Xmx2g
  entrypoint: [bash, -c]
  command:
    - >-
      exec windrow serve --host 0.0.0.0 --data-dir /data --shared-dir /shared --cassandra cassandra:9042
      --cluster-host "$$HOSTNAME" --seed-nodes node1:7355,node2:7355,node3:7355
  depends_on:
    cassandra:
      condition: service_healthy
  # A node that the others have given up exits, and joins again as a new one.
  restart: unless-stopped
  stop_grace_period: 90s

services:
  cassandra:
    image: cassandra:5.0
    environment:
      MAX_HEAP_SIZE: 1G
      HEAP_NEWSIZE: 256M
    # One server has no replica to fall back on, so it has to sync before it acknowledges.
    entrypoint: [bash, -c]
    command:
      - >-
        sed -i -e 's/^commitlog_sync:.*/commitlog_sync: batch/' -e '/^commitlog_sync_period/d' /etc/cassandra/cassandra.yaml
        && exec docker-entrypoint.sh cassandra -f
    healthcheck:
      test: [CMD, cqlsh, -e, DESCRIBE KEYSPACES]
      interval: 5s
      retries: 40
    volumes: ["cassandra:/var/lib/cassandra"]
  node1:
    <<: *node
    hostname: node1
    ports: ["127.0.0.1:9081:9080"]
    volumes: ["node1:/data", "shared:/shared"]
  node2:
    <<: *node
    hostname: node2
    ports: ["127.0.0.1:9082:9080"]
    volumes: ["node2:/data", "shared:/shared"]
  node3:
    <<: *node
    hostname: node3
    ports: ["127.0.0.1:9083:9080"]
    volumes: ["node3:/data", "shared:/shared"]

volumes:
  cassandra:
  shared:
  node1:
  node2:
  node3:
