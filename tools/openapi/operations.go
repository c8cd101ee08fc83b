package main

import (
	"cmp"
	"fmt"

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
			for _, response := range operation.Responses.Map() {
				showErrorCode(response.Value)
			}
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
