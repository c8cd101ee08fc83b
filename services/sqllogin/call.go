package sqllogin

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/models"
)

// withConn lends work a connection to the team's database, within the timeout.
// A caller who hangs up does not stop it, so no failed attempt goes uncounted.
func (s *Service) withConn(ctx context.Context, work func(context.Context, *pgconn.PgConn) error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.Config.SQLLogin.Timeout)
	defer cancel()
	conn, err := s.team.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	return conn.Raw(func(driver any) error { return work(ctx, driver.(*stdlib.Conn).Conn().PgConn()) })
}

// firstRow binds values and reads columns as text. The row is nil if there is none.
func firstRow(ctx context.Context, conn *pgconn.PgConn, query string, values ...[]byte) ([][]byte, error) {
	result := conn.ExecParams(ctx, query, values, nil, nil, nil).Read()
	if result.Err != nil || len(result.Rows) == 0 {
		return nil, result.Err
	}
	return result.Rows[0], nil
}

// call returns the function's first row, and nil if there is none.
func (f *Function) call(ctx context.Context, conn *pgconn.PgConn, args arguments) (row models.Object, err error) {
	if len(f.outputs) == 0 {
		return nil, nil
	}
	invocation, values := f.invocation(args)
	source := "SELECT * FROM " + invocation + " LIMIT 1"
	if f.routine.Procedure {
		// CALL cannot stand in a query, so its outputs go back to become JSON.
		if values, err = firstRow(ctx, conn, "CALL "+invocation, values...); err != nil {
			return nil, err
		}
		source = f.selectOutputs()
	}
	found, err := firstRow(ctx, conn, "SELECT pg_catalog.row_to_json(result.*) FROM ("+source+") result", values...)
	if found == nil {
		return nil, err
	}
	err = json.Unmarshal(found[0], &row)
	return row, err
}

// invocation names each argument, so that those left out take their defaults.
func (f *Function) invocation(args arguments) (text string, values [][]byte) {
	var named []string
	for i := range f.routine.Arguments {
		p := &f.routine.Arguments[i]
		value, given := args[p]
		if !given && (p.hasDefault || !p.isInput() && !f.routine.Procedure) {
			continue
		}
		values = append(values, value)
		named = append(named, fmt.Sprintf("%s => $%d::%s", quote(p.Name), len(values), p.Type))
	}
	return quote(f.routine.Schema, f.routine.Name) + "(" + strings.Join(named, ", ") + ")", values
}

func (f *Function) selectOutputs() string {
	var list []string
	for _, p := range f.routine.Arguments {
		if p.isOutput() {
			list = append(list, fmt.Sprintf("$%d::%s AS %s", len(list)+1, p.Type, quote(p.Name)))
		}
	}
	return "SELECT " + strings.Join(list, ", ")
}

func quote(parts ...string) string { return pgx.Identifier(parts).Sanitize() }

// sqlState is all that may be logged of an error: its text can quote a password.
func sqlState(err error) string {
	if pg, ok := errors.AsType[*pgconn.PgError](err); ok {
		return pg.Code
	}
	return ""
}

// isRaised reports whether an error is the function's way of saying no: a RAISE,
// a strict SELECT that found nothing, or data that it would not take.
func isRaised(err error) bool {
	pg, ok := errors.AsType[*pgconn.PgError](err)
	return ok && (pg.Routine == "exec_stmt_raise" ||
		slices.ContainsFunc([]string{"P0", "22", "23"}, func(class string) bool { return strings.HasPrefix(pg.Code, class) }))
}

// isAway reports whether the database gave no answer in time.
func isAway(err error) bool {
	return !isRaised(err) && (errors.Is(err, context.DeadlineExceeded) || database.IsUnavailable(err))
}
