package install

import (
	"path/filepath"
	"testing"
)

// publish tags the last commit in a bare clone. It returns a checkout of that,
// and an environment in which Go fetches the module from the clone.
func publish(t *testing.T) (checkout string, env []string) {
	t.Helper()
	dir := t.TempDir()
	bare, checkout := filepath.Join(dir, "latchkey.git"), filepath.Join(dir, "checkout")
	run(t, dir, nil, "git", "clone", "--quiet", "--bare", run(t, ".", nil, "git", "rev-parse", "--show-toplevel"), bare)
	run(t, bare, nil, "git", "tag", "--no-sign", version)
	run(t, dir, nil, "git", "clone", "--quiet", "--branch", version, bare, checkout)

	// The made-up version must stay out of the real module cache, which only lends
	// its downloads. With -trimpath, the build cache knows a dependency in any directory.
	downloads := filepath.Join(run(t, dir, nil, "go", "env", "GOMODCACHE"), "cache", "download")
	return checkout, []string{
		"GOMODCACHE=" + filepath.Join(dir, "modules"), "GOFLAGS=-modcacherw -trimpath -tags=nomsgpack", "CGO_ENABLED=0", "GOWORK=off",
		"GOPROXY=file://" + downloads + "," + run(t, dir, nil, "go", "env", "GOPROXY"), "GOSUMDB=off", "GOPRIVATE=" + module,
		"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + bare + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
	}
}
