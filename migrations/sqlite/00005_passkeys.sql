-- +goose Up
CREATE TABLE passkeys (
    id              INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id         INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    name            TEXT NOT NULL,
    credential_id   BLOB NOT NULL,
    user_handle     BLOB NOT NULL,
    public_key      BLOB NOT NULL,
    transports      TEXT NOT NULL,
    sign_count      INTEGER NOT NULL,
    user_verified   BOOLEAN NOT NULL,
    backup_eligible BOOLEAN NOT NULL,
    backed_up       BOOLEAN NOT NULL,
    created_at      DATETIME NOT NULL,
    last_used_at    DATETIME
);
CREATE UNIQUE INDEX passkeys_credential ON passkeys (credential_id);
CREATE INDEX passkeys_user ON passkeys (user_id);
