-- +goose Up
CREATE TABLE organizations (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    name        TEXT NOT NULL,
    require_mfa BOOLEAN NOT NULL,
    created_at  DATETIME NOT NULL
);

CREATE TABLE members (
    user_id         INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    organization_id INTEGER NOT NULL REFERENCES organizations ON DELETE CASCADE,
    role            TEXT NOT NULL,
    created_at      DATETIME NOT NULL,
    PRIMARY KEY (user_id, organization_id)
);
CREATE INDEX members_organization ON members (organization_id, user_id);

CREATE TABLE former_members (
    user_id         INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    organization_id INTEGER NOT NULL REFERENCES organizations ON DELETE CASCADE,
    PRIMARY KEY (user_id, organization_id)
);

CREATE TABLE domains (
    name            TEXT NOT NULL PRIMARY KEY,
    organization_id INTEGER NOT NULL REFERENCES organizations ON DELETE CASCADE,
    require_sso     BOOLEAN NOT NULL
);
CREATE INDEX domains_organization ON domains (organization_id);

CREATE TABLE clients (
    id            TEXT NOT NULL PRIMARY KEY,
    name          TEXT NOT NULL,
    redirect_uris TEXT NOT NULL,
    created_at    DATETIME NOT NULL
);

-- No foreign key: a session whose membership is gone is refused, not emptied.
ALTER TABLE sessions ADD COLUMN organization_id INTEGER;
