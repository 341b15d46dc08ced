# Build from the top of the checkout: docker build -f deploy/Dockerfile -t floe:local .
FROM node:22-slim AS build
WORKDIR /build
COPY . .
RUN npm ci
RUN npm prune --omit=dev --ignore-scripts && rm -r node_modules/@floe

FROM node:22-slim
WORKDIR /opt/floe
COPY --from=build /build/package.json /build/LICENSE ./
COPY --from=build /build/node_modules node_modules
COPY --from=build /build/bin bin
COPY --from=build /build/dist dist
COPY --from=build /build/examples examples
COPY --from=build /build/litmus litmus
# A new volume takes the owner of the folder that it is mounted on.
RUN ln -s /opt/floe/bin/floe.js /usr/local/bin/floe \
  && install -d -o 1000 -g 1000 /var/lib/floe /floe /floe/floe-runs /floe/programs
USER 1000:1000
WORKDIR /floe
CMD ["floe", "--help"]
