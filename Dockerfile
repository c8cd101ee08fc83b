FROM --platform=$BUILDPLATFORM golang:1.26-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETOS
ARG TARGETARCH
ARG VERSION=dev
RUN CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH \
    go build -trimpath -tags nomsgpack -ldflags "-s -w -X main.version=$VERSION" -o /out/latchkey ./cmd/latchkey

# Alpine brings the CA certificates, and the wget that the health check uses.
FROM alpine:3.22
RUN addgroup -S -g 10001 latchkey \
    && adduser -S -H -u 10001 -G latchkey latchkey \
    && mkdir -m 700 /data \
    && chown latchkey:latchkey /data
COPY --from=build /out/latchkey /usr/local/bin/latchkey
ENV DATA_DIR=/data LISTEN_ADDR=:8080
USER 10001:10001
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD wget -q -Y off -O /dev/null "http://127.0.0.1:${LISTEN_ADDR##*:}/readyz" || exit 1
ENTRYPOINT ["latchkey"]
