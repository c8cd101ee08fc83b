package mfa

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/draw"
	"image/png"

	"github.com/pquerna/otp"
)

const (
	qrSide = 280
	// Scanners need a light margin, which a dark page does not give.
	qrMargin = 24
)

// QRCode returns the enrolment's URL as a PNG data URL.
func (e Enrolment) QRCode() (string, error) {
	key, err := otp.NewKeyFromURL(e.URL)
	if err != nil {
		return "", err
	}
	code, err := key.Image(qrSide, qrSide)
	if err != nil {
		return "", err
	}
	canvas := image.NewGray(code.Bounds().Inset(-qrMargin))
	draw.Draw(canvas, canvas.Bounds(), image.White, image.Point{}, draw.Src)
	draw.Draw(canvas, code.Bounds(), code, image.Point{}, draw.Src)
	var encoded bytes.Buffer
	err = png.Encode(&encoded, canvas)
	return "data:image/png;base64," + base64.StdEncoding.EncodeToString(encoded.Bytes()), err
}
