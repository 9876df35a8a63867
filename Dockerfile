FROM node:24-bookworm AS build
WORKDIR /opt/reprobot
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

# Ubuntu's own archive has the .NET 10 SDK and a bubblewrap that can cap mounts.
FROM ubuntu:24.04
RUN apt-get update \
    && apt-get install -y --no-install-recommends bubblewrap ca-certificates dotnet-sdk-10.0 git python3 tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home --home-dir /data reprobot \
    && chmod 755 /data
COPY --from=build /usr/local/bin/node /usr/local/bin/
COPY --from=build /opt/reprobot /opt/reprobot
RUN ln -s /opt/reprobot/bin/reprobot.js /usr/local/bin/reprobot

USER reprobot
WORKDIR /data
ENV REPROBOT_HOME=/data HOST=0.0.0.0 LOG_FORMAT=json
VOLUME /data
EXPOSE 3000
# The set-up needs the sandbox, which a build of the image does not have.
ENTRYPOINT ["sh", "-c", "reprobot setup >&2 && exec reprobot \"$@\"", "reprobot"]
CMD ["serve"]
