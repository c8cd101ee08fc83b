VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)

.PHONY: run test lint spec build ci

run:
	go run ./cmd/latchkey

test:
	go test ./...

lint:
	.ci/run format lint

spec:
	go -C tools run ./openapi

build:
	CGO_ENABLED=0 go build -trimpath -tags nomsgpack -ldflags "-s -w -X main.version=$(VERSION)" -o latchkey ./cmd/latchkey

ci:
	CI=true .ci/run
