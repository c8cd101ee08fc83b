package smtptest

import (
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/emersion/go-message/mail"
)

// Message is a received mail, decoded, with \n for line ends.
type Message struct {
	// From and To are the envelope's addresses.
	From, To            string
	Subject, Text, HTML string
	Header              mail.Header

	// Hello is the client's EHLO name, and Auth the mechanism it logged in with.
	Hello, Auth string
	TLS         bool
}

var (
	codeLine = regexp.MustCompile(`(?m)^\d{6}$`)
	linkLine = regexp.MustCompile(`(?m)^[a-zA-Z][a-zA-Z0-9+.-]*:\S+$`)
)

// Code is the first line of the text that is six digits, or "".
func (m Message) Code() string { return codeLine.FindString(m.Text) }

// Link is the first line of the text that is a URL, or "".
func (m Message) Link() string { return linkLine.FindString(m.Text) }

func parse(content io.Reader) (Message, error) {
	reader, err := mail.CreateReader(content)
	if err != nil {
		return Message{}, err
	}
	message := Message{Header: reader.Header}
	if message.Subject, err = reader.Header.Subject(); err != nil {
		return Message{}, err
	}
	for {
		part, err := reader.NextPart()
		if errors.Is(err, io.EOF) {
			return message, nil
		}
		if err != nil {
			return Message{}, err
		}
		body, err := io.ReadAll(part.Body)
		if err != nil {
			return Message{}, err
		}
		text := strings.ReplaceAll(string(body), "\r\n", "\n")
		if strings.HasPrefix(part.Header.Get("Content-Type"), "text/html") {
			message.HTML = text
		} else {
			message.Text = text
		}
	}
}
