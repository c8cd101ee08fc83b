package ui_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/latchkey-auth/latchkey/web/ui"
)

// counterparts says which of the API's requests has each field, and under which other name.
var counterparts = map[string]string{
	"login_field": "LoginRequest", "password": "LoginRequest", "code": "SecondFactorRequest", "email_code": "ReauthRequest",
	"email": "SignupRequest", "username": "SignupRequest", "phone_number": "SignupRequest", "name": "RenamePasskeyRequest",
	"new_password": "ResetPasswordRequest", "token": "ResetPasswordRequest", "verification_token": "VerifyEmailRequest",
	"challenge": "SelectOrganizationRequest pending_token", "provider": "/sso/start", "state": "/sso/start",
	"q": "/admin/api/users", "type": "/admin/api/audit-events", "metadata_url": "ConnectionRequest", "issuer": "ConnectionRequest",
	"email_attribute": "SamlAttributes email", "first_name_attribute": "SamlAttributes first_name", "last_name_attribute": "SamlAttributes last_name",
}

// The document is generated from the API's validate tags.
func TestPagesHaveTheLimitsOfTheAPI(t *testing.T) {
	document, err := openapi3.NewLoader().LoadFromFile("../../docs/openapi.json")
	if err != nil {
		t.Fatal(err)
	}
	want := map[string]int{}
	for field, counterpart := range counterparts {
		request, name, renamed := strings.Cut(counterpart, " ")
		if !renamed {
			name = field
		}
		var schema *openapi3.SchemaRef
		if path := document.Paths.Value(request); path != nil {
			schema = path.Get.Parameters.GetByInAndName("query", name).Schema
		} else {
			schema = document.Components.Schemas[request].Value.Properties[name]
		}
		want[field] = int(*schema.Value.MaxLength)
	}
	if !maps.Equal(ui.MaxLengths, want) {
		t.Errorf("the pages have\n%v and the API\n%v", ui.MaxLengths, want)
	}
}
