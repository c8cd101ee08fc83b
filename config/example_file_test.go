package config

import (
	"reflect"
	"regexp"
	"slices"
	"testing"
)

func TestExampleFileExplainsEverySettingAtItsDefault(t *testing.T) {
	text, err := readText("../.env.example")
	must(t, err)
	if active, err := parseDotenv(text); err != nil || len(active) > 0 {
		t.Fatalf("want every line commented out, got %v, %v", active, err)
	}
	var listed []string
	var uncommented string
	for _, entry := range regexp.MustCompile(`(?m)^(# .+\n)?#((\w+)=.*\n)`).FindAllStringSubmatch(text, -1) {
		if entry[1] == "" {
			t.Errorf("%s has no explanation", entry[3])
		}
		listed, uncommented = append(listed, entry[3]), uncommented+entry[2]
	}
	if got, want := slices.Sorted(slices.Values(listed)), slices.Sorted(slices.Values(Names())); !slices.Equal(got, want) {
		t.Errorf("the file lists\n%v\nand the settings are\n%v", got, want)
	}

	values, err := parseDotenv(uncommented)
	must(t, err)
	defaults := reflect.ValueOf(Default())
	for name, value := range values {
		if value == "" && hasDefault(defaults, name) {
			t.Errorf("%s is shown empty but has a default", name)
		}
		if cfg, err := Parse(settings{name: value}); err != nil || !reflect.DeepEqual(cfg, Default()) {
			t.Errorf("%s=%s is not the default (%v)", name, value, err)
		}
	}
}

func hasDefault(group reflect.Value, name string) bool {
	for field, value := range group.Fields() {
		if field.Tag.Get("env") == name && !value.IsZero() || value.Kind() == reflect.Struct && hasDefault(value, name) {
			return true
		}
	}
	return false
}
