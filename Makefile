VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)

.PHONY: run test lint spec spa build ci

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
	CGO_ENABLED=0 go build -trimpath -tags nomsgpack -ldflags "-s -w -X main.version=$(VERSION)" -o latchkey ./cmd/latchkey

ci:
	CI=true .ci/run
