package config

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"
)

func FuzzDotenv(f *testing.F) {
	for _, seed := range []string{"A=1\nexport b = two # note", `A="x \" \\ # $HOME"`, "A='it'\n#c\nB = #2f54d4", `A="open`, "A=“x”", "no"} {
		f.Add(seed)
	}
	quote := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	f.Fuzz(func(t *testing.T, text string) {
		values, err := parseDotenv(text)
		if err != nil {
			values = map[string]string{}
		}
		if !strings.ContainsAny(text, "\n\uFFFD") {
			values["WHOLE"] = text
		}
		var file strings.Builder
		for name, value := range values {
			file.WriteString(name + `="` + quote.Replace(value) + "\" # note\n")
		}
		if again, err := parseDotenv(file.String()); err != nil || !maps.Equal(again, values) {
			t.Fatalf("%q, written in quotes, reads as %q, %v", values, again, err)
		}
	})
}

func FuzzDuration(f *testing.F) {
	for _, seed := range []string{"30s", "30d", "1d12h", "1.5d", " 0 ", "-1h", "1d-1h", "NaNd", "53000d2562047h", "d"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := ParseDuration(text)
		if want, goErr := time.ParseDuration(text); goErr == nil && want >= 0 && (err != nil || got != want) {
			t.Fatalf("%q is %v, %v; Go reads %v", text, got, err, want)
		}
		if err != nil {
			return
		}
		if again, err := ParseDuration(got.String()); got < 0 || err != nil || again != got {
			t.Fatalf("%q is %v, and that is %v, %v", text, got, again, err)
		}
	})
}

func FuzzUserClaims(f *testing.F) {
	for _, seed := range []string{"id,username", "unique_name=username, plan=metadata.plan", "metadata.*", "SUB=id", "metadata.exp", "id,id", "password_hash", ","} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, list string) {
		claims, err := ParseUserClaims(list)
		if err != nil {
			return
		}
		var entries []string
		for _, claim := range claims {
			if root, _, _ := strings.Cut(claim.Field, "."); IsReservedClaim(claim.Name) || !slices.Contains(userFields, root) {
				t.Fatalf("%q lets in %+v", list, claim)
			}
			entries = append(entries, claim.Name+"="+claim.Field)
		}
		if again, err := ParseUserClaims(strings.Join(entries, ",")); err != nil || !slices.Equal(again, claims) {
			t.Fatalf("%q is %q, and that is %q, %v", list, claims, again, err)
		}
	})
}
