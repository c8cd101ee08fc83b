package latchkey_test

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"

	"github.com/latchkey-auth/latchkey"
	"github.com/latchkey-auth/latchkey/config"
	"github.com/latchkey-auth/latchkey/verify"
)

// Mount Latchkey at /auth, take its mail, and guard routes of your own.
func Example() {
	cfg := config.Default()
	cfg.PublicURL = "https://example.com/auth"
	cfg.DataDir, _ = os.MkdirTemp("", "example")
	defer os.RemoveAll(cfg.DataDir)

	inbox := make(chan latchkey.Mail, 10)
	auth, err := latchkey.New(context.Background(), cfg, latchkey.Options{
		Logger: slog.New(slog.DiscardHandler),
		Mailer: func(_ context.Context, mail latchkey.Mail) error {
			inbox <- mail
			return nil
		},
		UserClaims: func(_ context.Context, user latchkey.User) (map[string]any, error) {
			return map[string]any{"name": user.Username}, nil
		},
	})
	if err != nil {
		panic(err)
	}
	defer auth.Close()

	hello := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		who, _ := verify.From(r.Context())
		fmt.Fprint(w, "Hello, ", who.Claims["name"])
	})
	mux := http.NewServeMux()
	mux.Handle("/auth/", auth)
	mux.Handle("/hello", auth.Guard().Require()(hello))
	mux.Handle("/drafts", auth.Guard().Require(verify.Role("editor"))(hello))

	post(mux, "/auth/signup", "username=ada&email=ada@example.com&password=plum-Harbour-7")
	code := regexp.MustCompile(`(?m)^\d{6}$`).FindString((<-inbox).Text)
	post(mux, "/auth/verify/email", "email=ada@example.com&code="+code)
	cookies := post(mux, "/auth/login", "login_field=ada&password=plum-Harbour-7").Result().Cookies()

	fmt.Println(post(mux, "/hello", "").Code)
	fmt.Println(post(mux, "/hello", "", cookies...).Body)
	fmt.Println(post(mux, "/drafts", "", cookies...).Code)
	// Output:
	// 401
	// Hello, ada
	// 403
}

func ExampleRefuse() {
	cfg := config.Default()
	cfg.DataDir, _ = os.MkdirTemp("", "example")
	defer os.RemoveAll(cfg.DataDir)

	auth, err := latchkey.New(context.Background(), cfg, latchkey.Options{
		Logger: slog.New(slog.DiscardHandler),
		BeforeSignup: func(_ context.Context, signup latchkey.Signup) error {
			if !strings.HasSuffix(signup.User.Email, "@example.com") {
				return latchkey.Refuse("Use your work address.")
			}
			return nil
		},
	})
	if err != nil {
		panic(err)
	}
	defer auth.Close()

	response := post(auth, "/signup", "username=eve&email=eve@example.org&password=plum-Harbour-7")
	fmt.Println(response.Code, response.Body)
	// Output: 403 {"detail":"The application refused this signup.","code":"signup_refused","msg":"Use your work address."}
}

func post(handler http.Handler, path, form string, cookies ...*http.Cookie) *httptest.ResponseRecorder {
	request := httptest.NewRequestWithContext(context.Background(), http.MethodPost, path, strings.NewReader(form))
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for _, cookie := range cookies {
		request.AddCookie(cookie)
	}
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, request)
	return response
}
