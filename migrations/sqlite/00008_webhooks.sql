-- +goose Up
CREATE TABLE webhooks (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    events     TEXT NOT NULL,
    enabled    BOOLEAN NOT NULL,
    sealed     BLOB NOT NULL,
    created_at DATETIME NOT NULL
);
