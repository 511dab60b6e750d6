FROM node:22-bookworm-slim AS build
WORKDIR /build
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts scripts
COPY workers workers
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /build/package.json ./
COPY --from=build /build/node_modules node_modules
COPY --from=build /build/dist dist
COPY examples examples
RUN mkdir /data && chown node:node /data && ln -s /app/dist/src/cli/main.js /usr/local/bin/faultline
# This address needs FAULTLINE_TOKENS, or FAULTLINE_ALLOW_ANONYMOUS=true.
ENV NODE_ENV=production FAULTLINE_HOST=0.0.0.0 FAULTLINE_PORT=8080 FAULTLINE_DATA_DIR=/data
USER node
VOLUME /data
EXPOSE 8080
HEALTHCHECK CMD node -e "fetch('http://127.0.0.1:' + process.env.FAULTLINE_PORT + '/healthz').then((answer) => process.exit(answer.ok ? 0 : 1))"
ENTRYPOINT ["faultline"]
CMD ["serve"]
