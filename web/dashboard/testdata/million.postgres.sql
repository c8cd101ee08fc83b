-- A million users, and a million events over the last 30 days. For a scratch database only.
INSERT INTO users (username, username_key, email, email_verified, first_name, last_name, picture, language, status, origin,
    roles, metadata, password_hash, credential_version, mfa_enabled, created_at)
SELECT 'user' || n, 'user' || n, 'user' || n || '@example.com', TRUE, 'First' || n, 'Last' || n, '', '',
    CASE WHEN n % 50000 = 0 THEN 'disabled' ELSE 'active' END, 'import',
    CASE WHEN n % 100 = 0 THEN '["editor"]' ELSE '[]' END, '{}', repeat('x', 97), 0, FALSE, now()
FROM generate_series(1, 1000000) n;
INSERT INTO audit_events (type, user_id, actor, ip, user_agent, request_id, data, created_at)
SELECT CASE WHEN n % 10 = 0 THEN 'password.login.failed' ELSE 'session.started' END, n % 100000 + 1, '', '203.0.113.7',
    'curl/8.5.0', '', '{}', now() + (n - 1000000) * INTERVAL '2.592 seconds'
FROM generate_series(1, 1000000) n;
INSERT INTO organizations (name, require_mfa, created_at) SELECT 'Acme', FALSE, created_at FROM users WHERE id = 1;
INSERT INTO members (user_id, organization_id, role, created_at) SELECT id, 1, 'member', created_at FROM users WHERE id <= 100000;
VACUUM ANALYZE;
