package locale

import (
	"slices"

	"golang.org/x/text/language"
)

// layer is the files of one language's folder.
type layer struct {
	language string
	messages map[string]string
	// mail is by path under mail/.
	mail map[string]source
}

type source struct {
	// path names the file in errors.
	path string
	text string
}

// stack is the layers of a language, the most specific first and the built-in
// one last.
type stack []*layer

func stackFor(tag, fallback language.Tag, overrides map[string]*layer, builtIn *layer) stack {
	var layers stack
	for _, name := range slices.Concat(lineage(tag), lineage(fallback), []string{english}) {
		if override, ok := overrides[name]; ok {
			layers = append(layers, override)
		}
		if name == english {
			break // English is complete, and must not fall back to another language
		}
	}
	return append(layers, builtIn)
}

// lineage is a language and its ever more general forms: pt-BR, pt.
func lineage(tag language.Tag) []string {
	base, _ := tag.Base()
	var names []string
	for ; !tag.IsRoot(); tag = tag.Parent() {
		names = append(names, tag.String())
	}
	return append(names, base.String())
}

// find returns the most specific version of a mail file and its layer's index,
// or -1.
func (s stack) find(name string) (source, int) {
	for i, layer := range s {
		if file, ok := layer.mail[name]; ok {
			return file, i
		}
	}
	return source{}, -1
}
