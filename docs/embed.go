// Package docs embeds the OpenAPI document that tools/openapi generates from
// the handlers in api/.
package docs

import _ "embed"

//go:embed openapi.json
var openAPI string

// OpenAPI returns a copy of the API's OpenAPI 3.0 document, as JSON.
func OpenAPI() []byte {
	return []byte(openAPI)
}
