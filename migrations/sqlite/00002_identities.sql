-- +goose Up
CREATE TABLE identities (
    issuer     TEXT NOT NULL,
    subject    TEXT NOT NULL,
    user_id    INTEGER NOT NULL REFERENCES users ON DELETE CASCADE,
    login_name TEXT,
    created_at DATETIME NOT NULL,
    PRIMARY KEY (issuer, subject)
);
CREATE INDEX identities_user ON identities (user_id);
CREATE INDEX identities_login_name ON identities (login_name);

ALTER TABLE sessions ADD COLUMN claims TEXT NOT NULL DEFAULT '{}';
