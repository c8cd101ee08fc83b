package api

import (
	"sync"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/internal/caller"
	"github.com/latchkey-auth/latchkey/internal/cookies"
	"github.com/latchkey-auth/latchkey/internal/swaggerui"
	"github.com/latchkey-auth/latchkey/models"
	"github.com/latchkey-auth/latchkey/services"
)

var errMethodNotAllowed = models.NewError(models.NotAllowed, "method_not_allowed", "The route does not take this method.")

type handlers struct {
	*services.Set
	cookies       cookies.Jar
	proxies       caller.Proxies
	warnForwarded func()
}

// New returns the engine that serves every route.
func New(set *services.Set) *gin.Engine {
	h := &handlers{
		Set:     set,
		cookies: cookies.NewJar(set.Config.Cookies),
		proxies: caller.ParseProxies(set.Config.TrustedProxies),
		warnForwarded: sync.OnceFunc(func() {
			set.Logger.Warn("X-Forwarded-For came from a peer that is not in TRUSTED_PROXIES and is ignored; " +
				"if that peer is your proxy, all users share its rate limits until you list it")
		}),
	}
	engine := gin.New()
	engine.RedirectTrailingSlash = false // a redirect would carry no CORS headers
	engine.HandleMethodNotAllowed = true
	engine.Use(h.observe, h.guardOrigin())
	engine.NoRoute(h.public(func(*gin.Context) error { return models.ErrNotFound }))
	engine.NoMethod(h.public(func(*gin.Context) error { return errMethodNotAllowed }))
	h.routes(engine)
	return engine
}

func (h *handlers) routes(r gin.IRouter) {
	r.POST("/login", h.public(h.login))
	r.POST("/mfa/login", h.public(h.loginWithSecondFactor))
	r.POST("/token/refresh", h.public(h.refresh))
	r.POST("/logout", h.public(h.logout))

	r.POST("/signup", h.public(h.signup))
	r.POST("/verify/email", h.public(h.verifyEmail))
	r.POST("/resend/email", h.public(h.resendEmail))

	r.GET("/me", h.private(h.me))

	r.POST("/password/reset", h.public(h.requestReset))
	r.POST("/password/forgot", h.public(h.forgotPassword))
	r.POST("/password/reset/new", h.public(h.resetPassword))
	r.POST("/password/change", h.private(h.changePassword))

	r.GET("/mfa/status", h.private(h.mfaStatus))
	r.POST("/mfa/activate", h.private(h.activateMFA))
	r.POST("/mfa/verify", h.private(h.confirmMFA))
	r.POST("/mfa/regenerate-codes", h.private(h.regenerateCodes))
	r.POST("/mfa/deactivate", h.private(h.deactivateMFA))

	r.GET("/.well-known/jwks.json", h.public(h.jwks))
	r.GET("/healthz", h.public(h.health))
	r.GET("/readyz", h.public(h.ready))
	r.GET("/openapi.json", h.public(h.openAPI))
	r.GET("/docs", gin.WrapF(swaggerui.Page))
	r.GET("/docs/:asset", func(c *gin.Context) { swaggerui.Asset(c.Writer, c.Request, c.Param("asset")) })
}
