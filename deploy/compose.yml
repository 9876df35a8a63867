# The app's variables go in app.env beside this file. Only the coordinator gets them.
# On an Ubuntu 24.04 host, first run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
name: reprobot

x-sandbox: &sandbox
  build: ..
  init: true
  restart: unless-stopped
  depends_on: [redis]
  environment:
    REDIS_URL: redis://redis:6379
  # Bubblewrap needs no capability. It needs user namespaces, mounts in them, and a /proc that is not masked.
  cap_drop: [ALL]
  security_opt:
    - no-new-privileges:true
    - seccomp=unconfined
    - apparmor=unconfined
    - systempaths=unconfined

services:
  coordinator:
    <<: *sandbox
    command: [serve]
    env_file: app.env
    # Put a proxy with TLS in front.
    ports: ["127.0.0.1:3000:3000"]
    volumes: ["coordinator:/data"]
    mem_limit: 6g
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))"]
      timeout: 15s
      start_period: 10m

  runner:
    <<: *sandbox
    command: [runner]
    # One each, since two runners must not write to one copy of a repository.
    volumes: ["/data"]
    mem_limit: 20g
    deploy:
      replicas: 2

  redis:
    image: redis:7
    restart: unless-stopped
    # Jobs live in the coordinator's database, so Redis need keep nothing.
    command: [redis-server, --save, "", --maxmemory-policy, noeviction]
    user: redis
    cap_drop: [ALL]

volumes:
  coordinator:
