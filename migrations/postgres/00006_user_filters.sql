-- +goose Up
-- Most users are active and have no role, so these stay small. A query must
-- repeat an index's condition word for word to use it.
CREATE INDEX users_inactive ON users (status, id) WHERE status <> 'active';
CREATE INDEX users_with_roles ON users (id) WHERE roles <> '[]';
