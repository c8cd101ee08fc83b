package caller

import "strings"

// A sign is a word in a user agent and what it stands for. Order matters:
// browsers also name the ones they descend from.
type sign struct{ word, name string }

var (
	browsers = []sign{
		{"Edg", "Edge"}, {"OPR/", "Opera"}, {"SamsungBrowser/", "Samsung Internet"},
		{"Firefox/", "Firefox"}, {"FxiOS/", "Firefox"}, {"Chrome/", "Chrome"}, {"CriOS/", "Chrome"}, {"Safari/", "Safari"},
	}
	systems = []sign{
		{"iPhone", "iPhone"}, {"iPad", "iPad"}, {"Android", "Android"}, {"okhttp/", "Android"},
		{"Windows", "Windows"}, {"CrOS", "ChromeOS"}, {"Macintosh", "macOS"}, {"Darwin/", "Apple"}, {"Linux", "Linux"},
	}
)

// DescribeDevice sums up a user agent in words of our own, because an intruder
// chooses it and would choose "This was you, ignore this mail".
func DescribeDevice(userAgent string) string {
	var names []string
	for _, signs := range [][]sign{browsers, systems} {
		for _, s := range signs {
			if strings.Contains(userAgent, s.word) {
				names = append(names, s.name)
				break
			}
		}
	}
	return strings.Join(names, ", ")
}
