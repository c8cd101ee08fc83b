package database

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
	"gorm.io/gorm"
	"modernc.org/sqlite"
	sqlitecodes "modernc.org/sqlite/lib"
)

// IsMissing reports whether a query for one row found none.
func IsMissing(err error) bool { return errors.Is(err, gorm.ErrRecordNotFound) }

// IfMissing returns replacement for a missing row, and any other error as it is.
func IfMissing(err, replacement error) error {
	if IsMissing(err) {
		return replacement
	}
	return err
}

// IsDuplicate reports whether a write broke a unique constraint.
func IsDuplicate(err error) bool { return errors.Is(err, gorm.ErrDuplicatedKey) }

func isDeadlock(err error) bool { return hasSQLState(err, "40P01", "40001") }

// IsUnavailable reports whether the database was out of reach, shutting down,
// full or read-only, so that the same request may work later.
func IsUnavailable(err error) bool {
	if lite, ok := errors.AsType[*sqlite.Error](err); ok {
		code := lite.Code() & 0xff
		return code == sqlitecodes.SQLITE_BUSY || code == sqlitecodes.SQLITE_FULL || code == sqlitecodes.SQLITE_INTERRUPT
	}
	_, connectFailed := errors.AsType[*pgconn.ConnectError](err)
	_, networkFailed := errors.AsType[net.Error](err)
	if connectFailed || networkFailed || pgconn.SafeToRetry(err) || hasSQLState(err, "08", "40", "53", "57", "25006") {
		return true
	}
	for _, lost := range []error{errSilent, driver.ErrBadConn, sql.ErrConnDone, sql.ErrTxDone, pgconn.ErrConnClosed, io.EOF, io.ErrUnexpectedEOF, context.Canceled} {
		if errors.Is(err, lost) {
			return true
		}
	}
	return false
}

// Redact returns an error's text for the log, without a message from
// PostgreSQL that may quote a value.
func Redact(err error) string {
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok && hasSQLState(err, "22", "P0") {
		return "PostgreSQL refused a value (SQLSTATE " + pg.Code + ")"
	}
	return err.Error()
}

func hasSQLState(err error, prefixes ...string) bool {
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		for _, prefix := range prefixes {
			if strings.HasPrefix(pg.Code, prefix) {
				return true
			}
		}
	}
	return false
}
