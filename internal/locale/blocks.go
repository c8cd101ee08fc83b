package locale

import (
	"regexp"
	"strings"
)

// block is a piece of the text part, for the layout to style.
type block struct {
	// Kind is "text", "code" or "link".
	Kind  string
	Lines []string
	// Label is the text of a link's button, if it has one.
	Label string
}

var blankLines = regexp.MustCompile(`[ \t]*\n(?:[ \t]*\n)+`)

// splitParagraphs forgives the blank lines that template actions leave behind.
func splitParagraphs(body string) []string {
	if body = strings.TrimSpace(body); body == "" {
		return nil
	}
	return blankLines.Split(body, -1)
}

// blocksOf knows the code and the link by their values and not by their looks,
// so no other text can pass for one.
func blocksOf(paragraphs []string, data MailData) []block {
	var blocks []block
	for _, paragraph := range paragraphs {
		var lines []string
		flush := func() {
			if len(lines) > 0 {
				blocks, lines = append(blocks, block{Kind: "text", Lines: lines}), nil
			}
		}
		for line := range strings.Lines(paragraph) {
			switch line = strings.TrimSpace(line); line {
			case "":
			case data.Code:
				flush()
				blocks = append(blocks, block{Kind: "code"})
			case string(data.Link):
				link := block{Kind: "link"}
				if len(lines) == 1 {
					link.Label, lines = strings.TrimRight(lines[0], " \u00a0\u202f:："), nil
				}
				flush()
				blocks = append(blocks, link)
			default:
				lines = append(lines, line)
			}
		}
		flush()
	}
	return blocks
}
