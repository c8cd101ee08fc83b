-- +goose Up
CREATE TABLE sso_connections (
    id              INTEGER PRIMARY KEY AUTOINCREMENT,
    organization_id INTEGER NOT NULL REFERENCES organizations ON DELETE CASCADE,
    name            TEXT NOT NULL,
    protocol        TEXT NOT NULL,
    sealed          BLOB NOT NULL,
    created_at      DATETIME NOT NULL
);
CREATE INDEX sso_connections_organization ON sso_connections (organization_id);

CREATE TABLE ceremonies (
    id         TEXT NOT NULL PRIMARY KEY,
    sealed     BLOB NOT NULL,
    expires_at DATETIME NOT NULL
);

CREATE TABLE spent_values (
    id         TEXT NOT NULL PRIMARY KEY,
    expires_at DATETIME NOT NULL
);

ALTER TABLE sessions ADD COLUMN provider_login_at DATETIME;
