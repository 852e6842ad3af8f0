# From the top of the repository: docker build -f deploy/Dockerfile -t groundstop:0.1.0 .
FROM node:22.20.0-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
COPY topologies topologies
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22.20.0-bookworm-slim
ENV NODE_ENV=production
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY package.json LICENSE /app/
COPY schemas /app/schemas
COPY data /app/data
RUN ln -s /app/dist/src/cli/main.js /usr/local/bin/groundstop && install -d -o 1000 -g 1000 /var/lib/groundstop
# The image's user "node", by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /var/lib/groundstop
ENTRYPOINT ["groundstop"]
CMD ["--help"]
