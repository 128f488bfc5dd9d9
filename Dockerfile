ARG NODE_IMAGE=node:20-bookworm-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /app
COPY . .
# Installing also builds.
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM ${NODE_IMAGE}
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY assets assets
COPY proto proto
RUN ln -s /app/dist/src/cli/main.js /usr/local/bin/flightcast && install -d -o node -g node /data

# /data holds the embedded Postgres, which is used unless DATABASE_URL is set.
ENV NODE_ENV=production HOST=0.0.0.0 FLIGHTCAST_HOME=/data
USER 1000:1000
EXPOSE 3000 50051
ENTRYPOINT ["node", "dist/src/cli/main.js"]
CMD ["serve"]
