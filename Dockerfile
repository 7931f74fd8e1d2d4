FROM node:20-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm run build && npm pack

FROM node:20-bookworm-slim
# Prometheus is the store unless you name your own. OpenSSL serves keys in a TPM.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates openssl prometheus \
  && rm -rf /var/lib/apt/lists/*
RUN --mount=from=build,source=/source,target=/source \
  npm install --global --ignore-scripts /source/metricfold-*.tgz && npm cache clean --force
RUN install --directory --owner=node /data

USER node
ENV METRICFOLD_DATA_DIR=/data \
  METRICFOLD_WEB_ADDR=:9470 \
  METRICFOLD_INGEST_ADDR=:9471 \
  METRICFOLD_SYSLOG_ADDR=:1514
VOLUME /data
EXPOSE 9470 9471 1514/tcp 1514/udp
ENTRYPOINT ["metricfold"]
CMD ["serve"]
