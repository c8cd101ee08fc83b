package mailer

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"strconv"
	"time"

	gomail "github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"
)

const (
	// timeout bounds a whole conversation.
	timeout     = 15 * time.Second
	quitTimeout = time.Second
)

// converse runs talk on a secured and authenticated connection. It owns the
// socket, because go-mail neither watches the context after dialling nor hangs
// up after a failed handshake.
func (s *SMTP) converse(ctx context.Context, talk func(*smtp.Client) error) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	address := net.JoinHostPort(s.server.Host, strconv.Itoa(s.server.Port))
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return fmt.Errorf("cannot reach SMTP_HOST: %w", err)
	}
	defer socket.Close()
	defer context.AfterFunc(ctx, func() { _ = socket.Close() })()

	client, err := s.greet(ctx, socket)
	if err != nil {
		err = fmt.Errorf("cannot start an SMTP session with %s (SMTP_TLS=%s): %w", address, s.server.TLS, err)
	} else if err = talk(client); err == nil {
		// The mail is the server's now, whatever becomes of the goodbye.
		_ = client.UpdateDeadline(quitTimeout)
		_ = client.Quit()
	}
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("no answer from %s (SMTP_TLS=%s): %w", address, s.server.TLS, ctx.Err())
	}
	return err
}

func (s *SMTP) greet(ctx context.Context, socket net.Conn) (*smtp.Client, error) {
	policy := gomail.NoTLS
	switch s.server.TLS {
	case "tls":
		socket = tls.Client(socket, s.tls)
	case "starttls":
		policy = gomail.TLSMandatory
	}
	options := []gomail.Option{
		gomail.WithDialContextFunc(func(context.Context, string, string) (net.Conn, error) { return socket, nil }),
		gomail.WithTimeout(timeout),
		gomail.WithHELO(s.helo),
		gomail.WithTLSPolicy(policy),
		gomail.WithTLSConfig(s.tls),
	}
	if s.server.Username != "" {
		// NoEnc leaves encryption to the policy above: a password travels in the
		// clear only under SMTP_TLS=none.
		options = append(options,
			gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc),
			gomail.WithUsername(s.server.Username), gomail.WithPassword(s.server.Password))
	}
	client, err := gomail.NewClient(s.server.Host, options...)
	if err != nil {
		return nil, err
	}
	return client.DialToSMTPClientWithContext(ctx)
}
