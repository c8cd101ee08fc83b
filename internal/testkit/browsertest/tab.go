package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/webauthn"
	"github.com/chromedp/chromedp"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

const patience = 30 * time.Second

// Tab is a page. Its methods end the test when they fail; selectors are CSS.
type Tab struct {
	t   testing.TB
	ctx context.Context //nolint:containedctx // it is chromedp's handle of the tab

	mu     sync.Mutex
	errors []string
}

func openTab(parent context.Context, t testing.TB, options ...chromedp.ContextOption) *Tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(parent, options...)
	t.Cleanup(closeTab)
	testkit.Must(t, chromedp.Do(ctx))
	tab := &Tab{t: t, ctx: ctx}
	messages := chromedp.Console(ctx)
	go func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.Type == chromedp.ConsoleError || message.Type == chromedp.ConsoleException {
				tab.mu.Lock()
				tab.errors = append(tab.errors, message.Text+" "+message.URL)
				tab.mu.Unlock()
			}
		}
	}()
	return tab
}

// staleNode is Chromium's word that an element was found on a page that has since
// given way to the next. Nothing was done to it, so the action can look again.
var staleNode = regexp.MustCompile(`(?i)(could not find|no) node with given id|node (is detached|with given id does not belong)`)

func run[T any](tab *Tab, what string, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	for err != nil && ctx.Err() == nil && staleNode.MatchString(err.Error()) {
		result, err = chromedp.Run(ctx, action)
	}
	if err != nil {
		tab.t.Fatalf("%s: %v; console: %q", what, err, tab.Errors())
	}
	return result
}

// NewTab opens another tab that shares this one's cookies and storage.
func (tab *Tab) NewTab() *Tab {
	tab.t.Helper()
	return openTab(tab.ctx, tab.t)
}

// Navigate loads a URL.
func (tab *Tab) Navigate(url string) *Tab {
	tab.t.Helper()
	run(tab, "load "+url, chromedp.Navigate(url))
	return tab
}

// Type presses keys in an element, once it is visible.
func (tab *Tab) Type(selector, text string) *Tab {
	tab.t.Helper()
	run(tab, "type in "+selector, chromedp.SendKeys(chromedp.CSS(selector), text))
	return tab
}

// Paste puts text into a field in one step, which a page may take far quicker than keys.
func (tab *Tab) Paste(selector, text string) *Tab {
	tab.t.Helper()
	_, err := chromedp.Call(tab.Click(selector).ctx, input.InsertText, input.InsertTextParams{Text: text})
	testkit.Must(tab.t, err)
	return tab
}

// Click clicks an element, once it is visible.
func (tab *Tab) Click(selector string) *Tab {
	tab.t.Helper()
	run(tab, "click "+selector, chromedp.Click(chromedp.CSS(selector)))
	return tab
}

// WaitText waits until the page shows a text, across any navigation.
func (tab *Tab) WaitText(text string) *Tab {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	var shown string
	for ctx.Err() == nil {
		// It fails while one page gives way to the next.
		if now, err := chromedp.Run(ctx, chromedp.Evaluate[string]("document.body.innerText")); err == nil {
			shown = now
		}
		if strings.Contains(shown, text) {
			return tab
		}
		time.Sleep(25 * time.Millisecond)
	}
	tab.t.Fatalf("the page does not show %q, but %q; console: %q", text, shown, tab.Errors())
	return tab
}

// Eval returns the value of a JavaScript expression as JSON gives it, after
// awaiting it. Each %s in the expression takes an argument, as JSON.
func (tab *Tab) Eval(expression string, args ...any) any {
	tab.t.Helper()
	if len(args) > 0 {
		literals := make([]any, len(args))
		for i, arg := range args {
			literal, err := json.Marshal(arg)
			testkit.Must(tab.t, err)
			literals[i] = literal
		}
		expression = fmt.Sprintf(expression, literals...)
	}
	return run(tab, "evaluate "+expression, chromedp.Evaluate[any](expression, chromedp.EvalAwaitPromise))
}

// View is a screen.
type View struct {
	Width, Height int64
	Dark          bool
}

// Screenshot returns the whole page as a PNG. The tab keeps the view.
func (tab *Tab) Screenshot(view View) []byte {
	tab.t.Helper()
	scheme := "light"
	if view.Dark {
		scheme = "dark"
	}
	tab.prefer(scheme)
	run(tab, "resize", chromedp.EmulateViewport(view.Width, view.Height))
	const lossless = 100
	return run(tab, "take a screenshot", chromedp.FullScreenshot(lossless))
}

func (tab *Tab) prefer(colorScheme string) {
	tab.t.Helper()
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: colorScheme}}
	_, err := chromedp.Call(tab.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
	testkit.Must(tab.t, err)
}

// Errors is what the console has shown as an error so far: console.error,
// uncaught exceptions, failed requests and refusals by a Content-Security-Policy.
func (tab *Tab) Errors() []string {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	return slices.Clone(tab.errors)
}

// AddAuthenticator gives the tab a passkey store whose user always consents and is verified.
func (tab *Tab) AddAuthenticator() *Tab {
	tab.t.Helper()
	_, err := chromedp.Call(tab.ctx, webauthn.Enable, webauthn.EnableParams{})
	testkit.Must(tab.t, err)
	_, err = chromedp.Call(tab.ctx, webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{
		Options: &webauthn.VirtualAuthenticatorOptions{
			Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: webauthn.AuthenticatorTransportInternal,
			HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
		},
	})
	testkit.Must(tab.t, err)
	return tab
}
