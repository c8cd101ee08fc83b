package swaggerui

import (
	"io/fs"
	"net/http"
	"sync"

	swaggerfiles "github.com/swaggo/files/v2"
)

// assets are the files that the page loads. The rest of the distribution, with
// its demo page and OAuth redirect, is not served.
var assets = map[string]asset{
	"swagger-ui-bundle.js": newAsset("swagger-ui-bundle.js", "text/javascript; charset=utf-8"),
	"swagger-ui.css":       newAsset("swagger-ui.css", "text/css; charset=utf-8"),
	"index.css":            newAsset("index.css", "text/css; charset=utf-8"),
	"favicon-32x32.png":    newAsset("favicon-32x32.png", "image/png"),
}

type asset struct {
	// contentType is stated because the system's table of types varies.
	contentType string
	etag        func() (string, error)
}

func newAsset(name, contentType string) asset {
	return asset{contentType, sync.OnceValues(func() (string, error) {
		content, err := fs.ReadFile(swaggerfiles.FS, name)
		return `"` + digest(content) + `"`, err
	})}
}

// Asset serves one of the page's files, or 404. It belongs at <prefix>/docs/<name>.
func Asset(w http.ResponseWriter, r *http.Request, name string) {
	found, ok := assets[name]
	if !ok {
		http.NotFound(w, r)
		return
	}
	etag, err := found.etag()
	if err != nil {
		http.Error(w, "this build lacks a Swagger UI file", http.StatusInternalServerError)
		return
	}
	header := w.Header()
	header.Set("Content-Type", found.contentType)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "public, max-age=3600")
	header.Set("ETag", etag)
	http.ServeFileFS(w, r, swaggerfiles.FS, name)
}
