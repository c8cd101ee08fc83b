package mailer

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
)

// Console prints the text part of each mail, codes and links included.
type Console struct {
	mu sync.Mutex
	w  io.Writer
}

// NewConsole returns a sender that prints to w.
func NewConsole(w io.Writer) *Console { return &Console{w: w} }

// Send implements [Sender].
func (c *Console) Send(_ context.Context, message Message) error {
	const title = "---- mail (not sent: SMTP_HOST is not set) ----"
	c.mu.Lock()
	defer c.mu.Unlock()
	_, err := fmt.Fprintf(c.w, "\n%s\nTo: %s\nSubject: %s\n\n%s\n%s\n\n",
		title, message.To, message.Subject, strings.TrimSpace(message.Text), strings.Repeat("-", len(title)))
	return err
}
