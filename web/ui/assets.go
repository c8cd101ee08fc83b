package ui

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"math"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"
)

const assetsPath = "/account/assets/"

//go:embed assets
var assets embed.FS

// ServeAssets adds the route of the files in assets/, and of the theme that the settings make.
func (s *Site) ServeAssets(r gin.IRouter) {
	theme := []byte(themeOf(s.Config.PlatformColor))
	r.GET(assetsPath+":name", func(c *gin.Context) {
		content, err := assets.ReadFile("assets/" + c.Param("name"))
		if c.Param("name") == "theme.css" {
			content, err = theme, nil
		}
		if err != nil {
			c.Status(http.StatusNotFound)
			return
		}
		c.Header("Cache-Control", "no-cache")
		c.Header("ETag", fmt.Sprintf(`"%x"`, sha256.Sum256(content)))
		http.ServeContent(c.Writer, c.Request, c.Param("name"), time.Time{}, bytes.NewReader(content))
	})
}

// color is red, green and blue from 0 to 255.
type color [3]float64

var (
	white     = color{255, 255, 255}
	black     = color{0, 0, 0}
	lightPage = color{244, 245, 248}
	darkCard  = color{27, 31, 41}
)

// themeOf keeps text readable whatever colour the operator chose.
func themeOf(hex string) string {
	var red, green, blue uint8
	_, _ = fmt.Sscanf(hex, "#%02x%02x%02x", &red, &green, &blue) // the settings have checked it
	brand, onBrand := color{float64(red), float64(green), float64(blue)}, white
	if brand.contrast(black) > brand.contrast(white) {
		onBrand = black
	}
	return fmt.Sprintf(":root{--brand:%s;--on-brand:%s;--link:%s}@media (prefers-color-scheme:dark){:root{--link:%s}}\n",
		brand, onBrand, brand.readableOn(lightPage, black), brand.readableOn(darkCard, white))
}

func (c color) readableOn(background, toward color) color {
	const enough = 5.5 // WCAG asks for 4.5, and links also stand on tinted notices
	for c.contrast(background) < enough {
		for i := range c {
			c[i] += (toward[i] - c[i]) * 0.05
		}
	}
	return c
}

// contrast is the ratio that WCAG 2 defines.
func (c color) contrast(other color) float64 {
	a, b := c.luminance()+0.05, other.luminance()+0.05
	return max(a, b) / min(a, b)
}

func (c color) luminance() (sum float64) {
	for i, weight := range []float64{0.2126, 0.7152, 0.0722} {
		if v := c[i] / 255; v <= 0.04045 {
			sum += weight * v / 12.92
		} else {
			sum += weight * math.Pow((v+0.055)/1.055, 2.4)
		}
	}
	return sum
}

func (c color) String() string { return fmt.Sprintf("rgb(%.0f %.0f %.0f)", c[0], c[1], c[2]) }
