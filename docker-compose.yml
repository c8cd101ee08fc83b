# Latchkey on PostgreSQL, with Mailpit catching its mail: docker compose up
#
#   API reference  http://localhost:8080/docs
#   Mailbox        http://localhost:8025
#
# For trying it out. In production set your own POSTGRES_PASSWORD, PUBLIC_URL
# and mail server.
services:
  latchkey:
    build: .
    ports:
      - "127.0.0.1:8080:8080"
    environment:
      PUBLIC_URL: http://localhost:8080
      DATABASE_URL: postgres://latchkey@postgres:5432/latchkey?sslmode=disable
      # Apart from the URL, so that it needs no escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:-latchkey}
      SMTP_HOST: mailpit
      SMTP_PORT: "1025"
      SMTP_TLS: none
      MAIL_FROM: Latchkey <login@example.com>
    volumes:
      # Holds the generated secret. The database is unreadable without it.
      - latchkey-data:/data
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
      mailpit:
        condition: service_healthy

  postgres:
    image: postgres:17-alpine
    environment:
      POSTGRES_USER: latchkey
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-latchkey}
    volumes:
      - postgres-data:/var/lib/postgresql/data
    restart: unless-stopped
    healthcheck:
      # Over TCP: the temporary server of the first start answers on the socket only.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, latchkey]
      interval: 2s
      timeout: 5s
      retries: 30

  mailpit:
    image: axllent/mailpit:v1.27
    ports:
      - "127.0.0.1:8025:8025"
    restart: unless-stopped
    healthcheck:
      test: [CMD, /mailpit, readyz]
      interval: 2s
      timeout: 5s
      retries: 30

volumes:
  latchkey-data:
  postgres-data:
