package main

import (
	"cmp"
	"fmt"
	"net/http"

	"github.com/getkin/kin-openapi/openapi3"
)

func refineOperations(doc *openapi3.T, declared source) error {
	doc.Components.SecuritySchemes = openapi3.SecuritySchemes{}
	doc.Components.Responses = openapi3.ResponseBodies{}
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			route := method + " " + path
			if operation.Responses.Len() == 0 || operation.Responses.Default() != nil {
				return fmt.Errorf("%s: declare each response by its status", route)
			}
			if err := secure(doc, operation); err != nil {
				return fmt.Errorf("%s: %w", route, err)
			}
			operation.OperationID = cmp.Or(operation.OperationID, declared.operationIDs[route])
			offerForms(operation)
			addCommonErrors(doc, method, operation)
		}
	}
	return nil
}

// offerForms lets a JSON body be sent as a form too. Keys are written in
// alphabetical order, which keeps JSON first and so the default in Swagger UI.
func offerForms(operation *openapi3.Operation) {
	if operation.RequestBody == nil {
		return
	}
	body := operation.RequestBody.Value
	delete(body.Extensions, "x-originalParamName")
	media := body.Content[jsonType]
	if media == nil {
		return
	}
	body.Content["application/x-www-form-urlencoded"] = media
	body.Content["multipart/form-data"] = media
	body.Required = len(media.Schema.Value.Required) > 0
}

// commonErrors are the answers that come from outside a handler's own rules.
var commonErrors = []struct {
	status, name, description string
	applies                   func(method string, operation *openapi3.Operation) bool
}{
	{"400", "InvalidRequest", "`invalid_request`: the request is malformed, or a field is missing or wrong.", takesInput},
	{"401", "Unauthorized", "The credentials are missing, wrong, expired or revoked.", isSecured},
	{"403", "CrossOriginRefused", "`cross_origin_refused`: a browser sent this from an origin that is not allowed.", changesState},
	{"413", "TooLarge", "The body is over the size limit.", takesInput},
	{"500", "InternalError", "The server failed. Its log has the cause.", always},
	{"503", "Unavailable", "The server cannot answer now. Try again later.", always},
}

func takesInput(_ string, operation *openapi3.Operation) bool {
	return operation.RequestBody != nil || len(operation.Parameters) > 0
}

func isSecured(_ string, operation *openapi3.Operation) bool {
	return operation.Security != nil && len(*operation.Security) > 0
}

func changesState(method string, _ *openapi3.Operation) bool { return method != http.MethodGet }

func always(string, *openapi3.Operation) bool { return true }

func addCommonErrors(doc *openapi3.T, method string, operation *openapi3.Operation) {
	for _, common := range commonErrors {
		if !common.applies(method, operation) || operation.Responses.Value(common.status) != nil {
			continue
		}
		response := openapi3.NewResponse().WithDescription(common.description).WithJSONSchemaRef(schemaRef(doc, "ErrorResponse"))
		doc.Components.Responses[common.name] = &openapi3.ResponseRef{Value: response}
		operation.Responses.Set(common.status, &openapi3.ResponseRef{Ref: "#/components/responses/" + common.name})
	}
}
