-- +goose Up
-- Ids are not in commit order, so the feed goes by transaction_id.
CREATE TABLE revocations (
    id             BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    transaction_id BIGINT NOT NULL,
    session_id     TEXT NOT NULL,
    expires_at     TIMESTAMPTZ NOT NULL
);
CREATE INDEX revocations_transaction ON revocations (transaction_id, id);
