package mailer

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"regexp"
	"strings"
)

const (
	stepRecipient = "RCPT TO"
	stepContent   = "DATA"

	authenticationRequired = 530
)

var enhancedStatus = regexp.MustCompile(`^[45]\.\d{1,3}\.\d{1,3}\b`)

// refusal describes a failure from the point where the server knows the
// recipient. Servers quote it in their replies, so only the codes are kept.
func refusal(step string, err error) error {
	reply, replied := errors.AsType[*textproto.Error](err)
	if !replied {
		if _, network := errors.AsType[net.Error](err); network || errors.Is(err, io.EOF) {
			return fmt.Errorf("%s: %w", step, err)
		}
		return fmt.Errorf("%s: the SMTP server's reply cannot be read", step)
	}
	status := enhancedStatus.FindString(reply.Msg)
	summary := strings.TrimSpace(fmt.Sprintf("%s: the SMTP server answered %d %s", step, reply.Code, status))
	if reply.Code < 500 || reply.Code == authenticationRequired || step == stepRecipient && blamesSender(status) {
		return errors.New(summary)
	}
	return fmt.Errorf("%w: %s", ErrRejected, summary)
}

// blamesSender knows the statuses for a bad sender and for policy, such as "relay
// access denied". Many servers hold those back until they have a recipient.
func blamesSender(status string) bool {
	return status == "5.1.7" || status == "5.1.8" || strings.HasPrefix(status, "5.7.")
}
