package api

import (
	"net/http"
	"slices"

	"github.com/gin-gonic/gin"

	"github.com/latchkey-auth/latchkey/models"
)

var errCrossOrigin = models.NewError(models.Forbidden, "cross_origin_refused",
	"The request's origin is neither PUBLIC_URL nor in CORS_ALLOWED_ORIGINS.")

// guardOrigin lets the allowed origins call with cookies, and refuses every
// other site's attempt to change something.
func (h *handlers) guardOrigin() gin.HandlerFunc {
	allowed := append([]string{h.Config.PublicOrigin()}, h.Config.CORSAllowedOrigins...)
	sameOrigin := http.NewCrossOriginProtection()
	return func(c *gin.Context) {
		origin := c.GetHeader("Origin")
		preflight := c.Request.Method == http.MethodOptions && c.GetHeader("Access-Control-Request-Method") != ""
		c.Header("Vary", "Origin")
		if !slices.Contains(allowed, origin) {
			if preflight || c.FullPath() != callbackRoute && sameOrigin.Check(c.Request) != nil {
				h.fail(c, errCrossOrigin)
			}
			return
		}

		c.Header("Access-Control-Allow-Origin", origin)
		c.Header("Access-Control-Allow-Credentials", "true")
		c.Header("Access-Control-Expose-Headers", "Retry-After, X-Request-Id")
		if preflight {
			c.Header("Access-Control-Allow-Methods", "GET, POST, PUT, PATCH, DELETE")
			// The origin is trusted, so its tracing headers and the like may come too.
			c.Header("Access-Control-Allow-Headers", c.GetHeader("Access-Control-Request-Headers"))
			c.Header("Access-Control-Max-Age", "7200")
			c.AbortWithStatus(http.StatusNoContent)
		}
	}
}
