// Package migrations embeds the versioned SQL of each database. A released
// migration is never edited: add a new one to both folders.
package migrations

import "embed"

// Files holds the folders postgres and sqlite.
//
//go:embed postgres/*.sql sqlite/*.sql
var Files embed.FS
