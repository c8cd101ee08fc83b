package notify

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	zeroWidthNonJoiner = '\u200c'
	zeroWidthJoiner    = '\u200d'
)

var (
	// Mail programs make a link of anything like a host name or a scheme.
	linkJoint = regexp.MustCompile(`[.:@\\。．｡]+[^\s.:@\\。．｡]`)
	digitRun  = regexp.MustCompile(`(?:\p{Nd}[\p{Cf}\p{M}]*){5,}`)
)

// oneLine turns line breaks into spaces and drops what is invisible or turns
// the text around, except the joiners that Persian and Indic names need.
func oneLine(text string) string {
	visible := strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) || unicode.IsSpace(r) || r == zeroWidthNonJoiner || r == zeroWidthJoiner {
			return r
		}
		return -1
	}, text)
	return strings.Join(strings.Fields(visible), " ")
}

// inert makes typed text one line of at most limit characters, and then adds
// spaces until nothing in it passes for a link or a code.
func inert(text string, limit int) string {
	text = oneLine(text)
	if runes := []rune(text); len(runes) > limit {
		text = string(runes[:limit-1]) + "…"
	}
	text = linkJoint.ReplaceAllStringFunc(text, func(joint string) string {
		runes := []rune(joint)
		return string(runes[:len(runes)-1]) + " " + string(runes[len(runes)-1])
	})
	return digitRun.ReplaceAllStringFunc(text, func(run string) string {
		var groups []string
		for group := range slices.Chunk([]rune(run), 4) {
			groups = append(groups, string(group))
		}
		return strings.Join(groups, " ")
	})
}
