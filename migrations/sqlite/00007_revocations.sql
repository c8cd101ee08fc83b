-- +goose Up
-- The feed goes by id, which AUTOINCREMENT keeps rising when the table is purged.
CREATE TABLE revocations (
    id             INTEGER PRIMARY KEY AUTOINCREMENT,
    transaction_id INTEGER NOT NULL,
    session_id     TEXT NOT NULL,
    expires_at     DATETIME NOT NULL
);
CREATE INDEX revocations_transaction ON revocations (transaction_id, id);
