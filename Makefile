VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
DIST ?= dist
BUILD = env CGO_ENABLED=0 go build -trimpath -tags nomsgpack -ldflags "-s -w -X main.version=$(VERSION)"

.PHONY: run test lint spec spa build dist ci

run:
	go run ./cmd/latchkey

test:
	go test ./...

lint:
	.ci/run format lint

spec: node_modules/.package-lock.json
	go -C tools run ./openapi
	npm run --silent generate -w clients/typescript

spa: node_modules/.package-lock.json
	npm start --silent -w examples/spa

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

build:
	$(BUILD) -o latchkey ./cmd/latchkey

dist:
	BUILD='$(BUILD)' .ci/dist '$(DIST)' '$(VERSION)' $(PLATFORMS)

ci:
	CI=true .ci/run
