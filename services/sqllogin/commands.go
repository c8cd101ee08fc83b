package sqllogin

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
)

// commandTypes declares all three parameters; PostgreSQL lets a command use fewer.
var commandTypes = []uint32{pgtype.TextOID, pgtype.TextOID, pgtype.TextOID}

// command is SQL that runs after a hash check.
type command struct{ setting, text string }

func (s *Service) failureCommand() command {
	return command{"SQL_LOGIN_FAILURE_COMMAND", s.Config.SQLLogin.FailureCommand}
}

func (s *Service) successCommand() command {
	return command{"SQL_LOGIN_SUCCESS_COMMAND", s.Config.SQLLogin.SuccessCommand}
}

// checkCommands has PostgreSQL parse the commands, so that a typo cannot turn a
// team's lockout off unnoticed.
func (s *Service) checkCommands(ctx context.Context) error {
	for _, c := range []command{s.failureCommand(), s.successCommand()} {
		if c.text == "" {
			continue
		}
		err := s.withConn(ctx, func(ctx context.Context, conn *pgconn.PgConn) error {
			parsed, err := conn.Prepare(ctx, "", c.text, commandTypes)
			if err == nil && len(parsed.ParamOIDs) > len(commandTypes) {
				return errors.New("there are three parameters only: $1 the scheme, $2 the user's id and $3 their name")
			}
			return err
		})
		if err != nil {
			return fmt.Errorf("%s: %w", c.setting, err)
		}
	}
	return nil
}

// runCommand only logs a failure: the login has been decided.
func (s *Service) runCommand(ctx context.Context, f *Function, c command, said answer) {
	if c.text == "" {
		return
	}
	values := make([][]byte, len(commandTypes))
	for i, text := range []string{said.scheme, said.subject, said.name} {
		if text != "" {
			values[i] = []byte(text)
		}
	}
	err := s.withConn(ctx, func(ctx context.Context, conn *pgconn.PgConn) error {
		_, err := conn.ExecParams(ctx, c.text, values, commandTypes, nil, nil).Close()
		return err
	})
	if err != nil {
		s.Logger.Error(c.setting+" failed", "function", f.Name, "sqlstate", sqlState(err))
	}
}
