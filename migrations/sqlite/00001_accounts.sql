-- +goose Up
CREATE TABLE instances (
    id     INTEGER PRIMARY KEY CHECK (id = 1),
    sealed BLOB NOT NULL
);

CREATE TABLE signing_keys (
    id         TEXT NOT NULL PRIMARY KEY,
    algorithm  TEXT NOT NULL,
    sealed     BLOB NOT NULL,
    signs_from DATETIME NOT NULL
);

-- AUTOINCREMENT keeps a deleted user's id from being given out again.
CREATE TABLE users (
    id                 INTEGER PRIMARY KEY AUTOINCREMENT,
    username           TEXT,
    username_key       TEXT UNIQUE,
    email              TEXT UNIQUE,
    email_verified     BOOLEAN NOT NULL,
    phone_number       TEXT UNIQUE,
    first_name         TEXT NOT NULL,
    last_name          TEXT NOT NULL,
    picture            TEXT NOT NULL,
    language           TEXT NOT NULL,
    status             TEXT NOT NULL,
    origin             TEXT NOT NULL,
    roles              TEXT NOT NULL,
    metadata           TEXT NOT NULL,
    password_hash      TEXT NOT NULL,
    credential_version INTEGER NOT NULL,
    mfa_enabled        BOOLEAN NOT NULL,
    created_at         DATETIME NOT NULL,
    last_login_at      DATETIME
);
CREATE INDEX users_unverified ON users (created_at) WHERE NOT email_verified;

CREATE TABLE codes (
    user_id    INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    purpose    TEXT NOT NULL,
    email      TEXT NOT NULL,
    sealed     BLOB NOT NULL,
    tries      INTEGER NOT NULL,
    expires_at DATETIME NOT NULL,
    PRIMARY KEY (user_id, purpose)
);

CREATE TABLE totp_factors (
    user_id      INTEGER PRIMARY KEY REFERENCES users ON DELETE CASCADE,
    sealed       BLOB NOT NULL,
    last_step    INTEGER NOT NULL,
    failures     INTEGER NOT NULL,
    locked_until DATETIME
);

CREATE TABLE recovery_codes (
    user_id INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    digest  TEXT NOT NULL,
    spent   BOOLEAN NOT NULL,
    PRIMARY KEY (user_id, digest)
);

CREATE TABLE challenges (
    id         TEXT NOT NULL PRIMARY KEY,
    kind       TEXT NOT NULL,
    user_id    INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    state      TEXT NOT NULL,
    tries      INTEGER NOT NULL,
    expires_at DATETIME NOT NULL
);
CREATE INDEX challenges_user ON challenges (user_id);

CREATE TABLE devices (
    id              TEXT NOT NULL PRIMARY KEY,
    user_id         INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    fingerprint     TEXT NOT NULL,
    user_agent      TEXT NOT NULL,
    skips_mfa_until DATETIME,
    created_at      DATETIME NOT NULL,
    last_used_at    DATETIME NOT NULL
);
CREATE INDEX devices_user ON devices (user_id);

-- No column that a refresh changes is indexed, so a rotation rewrites no index.
-- A session may outlive its device, so device_id is no foreign key.
CREATE TABLE sessions (
    id                TEXT NOT NULL PRIMARY KEY,
    user_id           INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    device_id         TEXT,
    client_id         TEXT NOT NULL,
    methods           TEXT NOT NULL,
    generation        INTEGER NOT NULL,
    parent_generation INTEGER NOT NULL,
    ip                TEXT NOT NULL,
    user_agent        TEXT NOT NULL,
    created_at        DATETIME NOT NULL,
    rotated_at        DATETIME NOT NULL
) WITHOUT ROWID;
CREATE INDEX sessions_user ON sessions (user_id);

CREATE TABLE counters (
    id         TEXT NOT NULL PRIMARY KEY,
    hits       INTEGER NOT NULL,
    expires_at DATETIME NOT NULL
);

-- Events outlive their user, so user_id is no foreign key.
CREATE TABLE audit_events (
    id         INTEGER PRIMARY KEY AUTOINCREMENT,
    type       TEXT NOT NULL,
    user_id    INTEGER,
    actor      TEXT NOT NULL,
    ip         TEXT NOT NULL,
    user_agent TEXT NOT NULL,
    request_id TEXT NOT NULL,
    data       TEXT NOT NULL,
    created_at DATETIME NOT NULL
);
CREATE INDEX audit_events_time ON audit_events (created_at, id);
CREATE INDEX audit_events_user ON audit_events (user_id, created_at, id);
CREATE INDEX audit_events_type ON audit_events (type, created_at, id);
