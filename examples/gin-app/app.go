package main

import (
	"context"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/verify"
	"github.com/latchkey-auth/latchkey/verify/ginverify"
)

func options() latchkey.Options {
	return latchkey.Options{
		UserClaims: func(_ context.Context, user latchkey.User) (map[string]any, error) {
			return map[string]any{"id": user.ID, "name": user.Username}, nil
		},
		BeforeSignup: func(_ context.Context, signup latchkey.Signup) error { return staffOnly(signup.User) },
		// At login too, because an address can change after the signup.
		BeforeLogin: func(_ context.Context, login latchkey.Login) error { return staffOnly(login.User) },
	}
}

func staffOnly(user latchkey.User) error {
	if !strings.HasSuffix(user.Email, "@example.com") {
		return latchkey.Refuse("Please use your example.com address.")
	}
	return nil
}

func routes(auth *latchkey.Server) *gin.Engine {
	guard := auth.Guard()
	router := gin.New()
	router.Any("/auth/*path", gin.WrapH(auth))
	router.GET("/hello", ginverify.Require(guard), hello)
	router.GET("/drafts", ginverify.Require(guard, verify.Role("editor")), hello)
	router.GET("/orgs/:org", ginverify.Require(guard, verify.OrganizationInPath("org")), hello)
	router.GET("/billing", ginverify.Require(guard, verify.MFA()), hello)
	return router
}

func hello(c *gin.Context) {
	who, _ := ginverify.From(c)
	c.JSON(http.StatusOK, gin.H{"user_id": who.UserID, "name": who.Claims["name"]})
}
