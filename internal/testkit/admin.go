package testkit

// AdminAPIKey is the ADMIN_API_KEY of every test server that sets no other.
const AdminAPIKey = "an-admin-key-for-tests-0123456789abcdef"

// Admin returns a client that sends [AdminAPIKey].
func (a *App) Admin() *Client { return a.WithToken(AdminAPIKey) }
