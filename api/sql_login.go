package api

import (
	"errors"
	"fmt"
	"net/http"
	"strconv"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services/login"
	"github.com/latchkey-auth/latchkey/services/sqllogin"
)

func (h *handlers) sqlLogin(function *sqllogin.Function) gin.HandlerFunc {
	return h.public(func(c *gin.Context) error {
		body, fields, err := bindOpen(c)
		if err != nil {
			return err
		}
		mode, err := parseAuthMode(c)
		if err != nil {
			return err
		}
		result, err := h.SQLLogin.LogIn(c.Request.Context(), function, body, h.client(c, fields, mode))
		if refusal, ok := errors.AsType[sqllogin.Refusal](err); ok {
			return h.refuseAsAsked(c, refusal)
		}
		if err != nil {
			return err
		}
		if result.Step != login.StepDone {
			return ok(c, h.deliver(c, mode, result.Outcome))
		}
		if result.Scheme != sqllogin.SchemeUnset {
			mode = authMode{body: result.Scheme == sqllogin.SchemeBearer, cookies: result.Scheme == sqllogin.SchemeCookies}
		}
		tokens := h.deliver(c, mode, result.Outcome)
		if !mode.body && result.Body != "" {
			return plainText(c, http.StatusOK, result.Body)
		}
		return ok(c, tokens)
	})
}

func (h *handlers) refuseAsAsked(c *gin.Context, refusal sqllogin.Refusal) error {
	if refusal.Status == http.StatusUnauthorized {
		c.Header("WWW-Authenticate", "Bearer")
	}
	if refusal.Body != "" {
		return plainText(c, refusal.Status, refusal.Body)
	}
	failed := models.ErrAuthenticationFailed
	return respond(c, refusal.Status, errorResponse{Detail: failed.Detail, Code: failed.Code, Msg: h.text(c, failed.Code)})
}

// plainText keeps a function's text from being run as a page.
func plainText(c *gin.Context, status int, text string) error {
	c.Data(status, "text/plain; charset=utf-8", []byte(text))
	return nil
}

// bindOpen is bind for a body whose fields are known only at run time.
func bindOpen(c *gin.Context) (body models.Object, fields clientFields, err error) {
	raw, err := readBody(c)
	if err != nil {
		return nil, fields, err
	}
	form, isForm, err := parseForm(c, raw)
	if err == nil && !isForm && len(raw) > 0 {
		err = decodeJSON(raw, &body)
	}
	if err != nil {
		return nil, fields, err
	}
	if isForm {
		body = models.Object{}
	}
	for name, values := range form {
		if body[name] = values[0]; len(values) > 1 {
			body[name] = mapped(values, func(value *string) any { return *value })
		}
	}
	// A function may have a parameter of the same name and another type.
	fields.ClientID, _ = body["client_id"].(string)
	fields.DeviceToken, _ = body["device_token"].(string)
	fields.OrganizationID, _ = strconv.ParseInt(fmt.Sprint(body["organization_id"]), 10, 64)
	return body, fields, validate(&fields)
}
