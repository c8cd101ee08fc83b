-- Fills a migrated scratch database with users, each with a device and a session,
-- none of which can log in. It runs on both databases; :count is the number of users:
--
--   sed 's/:count/1000000/' bench/seed.sql | sqlite3 "$DATA_DIR/latchkey.db"
--   sed 's/:count/1000000/' bench/seed.sql | psql "$DATABASE_URL"
--
-- Keys start with the letters of real ones, so that new rows land all over each index.
CREATE TEMPORARY TABLE seed AS
WITH RECURSIVE numbers (n) AS (SELECT CAST(1 AS BIGINT) UNION ALL SELECT n + 1 FROM numbers WHERE n < :count)
SELECT 1000000 + n AS id,
    substr('ABCDEFGHIJKLMNOPQRSTUVWXYZ234567', CAST(1 + n % 32 AS INTEGER), 1) ||
    substr('ABCDEFGHIJKLMNOPQRSTUVWXYZ234567', CAST(1 + n / 32 % 32 AS INTEGER), 1) ||
    substr('ABCDEFGHIJKLMNOPQRSTUVWXYZ234567', CAST(1 + n / 1024 % 32 AS INTEGER), 1) || 'SEEDEDSEEDEDSEED' || (1000000 + n) AS name
FROM numbers;

INSERT INTO users (id, username, username_key, email, email_verified, first_name, last_name, picture, language, status, origin,
    roles, metadata, password_hash, credential_version, mfa_enabled, created_at)
SELECT id, 'b' || name, 'b' || lower(name), 'b' || lower(name) || '@example.com', TRUE, '', '', '', 'en', 'active', 'import',
    '[]', '{}', name || name || name || name, 0, FALSE, CURRENT_TIMESTAMP FROM seed;

INSERT INTO devices (id, user_id, fingerprint, user_agent, created_at, last_used_at)
SELECT name, id, name, 'seed', CURRENT_TIMESTAMP, CURRENT_TIMESTAMP FROM seed ORDER BY name;

INSERT INTO sessions (id, user_id, device_id, client_id, methods, generation, parent_generation, ip, user_agent, created_at, rotated_at)
SELECT name, id, name, '', '["pwd"]', 1, 0, '192.0.2.1', 'seed', CURRENT_TIMESTAMP, CURRENT_TIMESTAMP FROM seed ORDER BY name;

ANALYZE;
