package verify_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"os"

	"github.com/latchkey-auth/latchkey/verify"
)

func Example() {
	verifier, err := verify.New(context.Background(), verify.Config{URL: "https://auth.example.com", APIKey: os.Getenv("VERIFIER_API_KEY")})
	if err != nil {
		log.Fatal(err)
	}
	defer verifier.Close()
	guard, err := verify.NewGuard(verify.GuardConfig{Authenticate: verifier.Authenticate, AllowedOrigins: []string{"https://app.example.com"}})
	if err != nil {
		log.Print(err)
		return
	}

	members := guard.Require(verify.OrganizationInPath("org"))
	http.Handle("GET /orgs/{org}/notes", members(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		who, _ := verify.From(r.Context())
		fmt.Fprintln(w, "notes for user", who.UserID)
	})))
}
