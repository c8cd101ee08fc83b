package secret

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/latchkey-auth/latchkey/config"
)

// FileName is where in DATA_DIR a generated secret is kept.
const FileName = "secret.key"

// stored returns the secret in dir, and generates a missing one if it may.
func stored(dir string, mayCreate bool) (string, error) {
	path := filepath.Join(dir, FileName)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		if !mayCreate {
			return "", ErrWrongKey
		}
		if err := create(path); err != nil {
			return "", fmt.Errorf("SECRET_KEY is not set and none can be stored in DATA_DIR: %w", err)
		}
	}
	content, err := os.ReadFile(path) //nolint:gosec // the operator names the directory
	if err != nil {
		return "", fmt.Errorf("SECRET_KEY is not set and the stored one cannot be read: %w", err)
	}
	key := strings.TrimSpace(string(content))
	if len(key) < config.MinSecretLength {
		return "", fmt.Errorf("SECRET_KEY: %s holds fewer than %d characters; restore it from a backup", path, config.MinSecretLength)
	}
	return key, nil
}

// create links a finished file into place, so that two processes starting at
// once agree on one secret and a crash leaves no half of one.
func create(path string) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(dir, FileName+".*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.WriteString(rand.Text() + rand.Text() + "\n")
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	if err := os.Link(draft.Name(), path); err != nil && !errors.Is(err, fs.ErrExist) {
		// Some file systems have no hard links.
		if err := os.Rename(draft.Name(), path); err != nil {
			return err
		}
	}
	if folder, err := os.Open(dir); err == nil { //nolint:gosec // the operator names the directory
		_ = folder.Sync() // Windows cannot sync a directory
		return folder.Close()
	}
	return nil
}
