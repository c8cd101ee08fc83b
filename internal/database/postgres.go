package database

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/stdlib"
	"gorm.io/driver/postgres"

	"github.com/latchkey-auth/latchkey/config"
)

const (
	connectTimeout = 3 * time.Second
	// Connections are renewed so that they follow a change of DNS or of primary.
	connectionLifetime = 30 * time.Minute
)

// noticeLostClient has the server drop a replica that was cut off, and so its row
// locks, in half a minute rather than two hours.
var noticeLostClient = map[string]string{
	"tcp_keepalives_idle": "10", "tcp_keepalives_interval": "5", "tcp_keepalives_count": "4", "tcp_user_timeout": "30000",
}

func (db *DB) openPostgres(ctx context.Context, cfg config.Config) error {
	db.Dialect = Postgres
	conns, err := connectPostgres(ctx, cfg.DatabaseURL, watch)
	if err == nil {
		db.writer, err = db.newPool(conns, cfg.DatabasePoolSize, postgres.New(postgres.Config{Conn: conns}))
	}
	if err != nil {
		return fmt.Errorf("DATABASE_URL: %w", err)
	}
	db.reader = db.writer
	return nil
}

// ConnectPostgres returns a pool that works both directly and behind PgBouncer.
func ConnectPostgres(ctx context.Context, url string) (*sql.DB, error) {
	return connectPostgres(ctx, url, func(*pgconn.Config) {})
}

func connectPostgres(ctx context.Context, url string, adjust func(*pgconn.Config)) (*sql.DB, error) {
	settings, err := pgx.ParseConfig(url)
	if err != nil {
		return nil, err // pgx leaves the password out of its errors
	}
	if settings.ConnectTimeout == 0 {
		settings.ConnectTimeout = connectTimeout
	}
	adjust(&settings.Config)
	pooled, err := behindPooler(ctx, settings)
	if err != nil {
		return nil, err
	}
	// A pooler may send each transaction to another backend, which does not know
	// this connection's named statements.
	if pooled && !strings.Contains(url, "default_query_exec_mode") {
		settings.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	for name, value := range noticeLostClient {
		if _, chosen := settings.RuntimeParams[name]; !chosen && !pooled { // a pooler would refuse them
			settings.RuntimeParams[name] = value
		}
	}
	conns := stdlib.OpenDB(*settings, stdlib.OptionAfterConnect(readTimesInUTC))
	conns.SetConnMaxLifetime(connectionLifetime)
	return conns, nil
}

func readTimesInUTC(_ context.Context, conn *pgx.Conn) error {
	conn.TypeMap().RegisterType(&pgtype.Type{Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: &pgtype.TimestamptzCodec{ScanLocation: time.UTC}})
	return nil
}

// behindPooler tells by the process id: a pooler announces one of its own making.
func behindPooler(ctx context.Context, settings *pgx.ConnConfig) (bool, error) {
	conn, err := pgx.ConnectConfig(ctx, settings)
	if err != nil {
		return false, err
	}
	var backend uint32
	err = conn.QueryRow(ctx, "SELECT pg_backend_pid()", pgx.QueryExecModeExec).Scan(&backend)
	return backend != conn.PgConn().PID(), errors.Join(err, conn.Close(ctx))
}
