package testkit

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"sync"
	"testing"
)

// JSON is a request body.
type JSON = map[string]any

// Client calls a server, and checks each response against its OpenAPI document.
// Its With methods return a changed copy. It follows no redirect.
type Client struct {
	t       testing.TB
	baseURL string
	header  http.Header
	http    *http.Client
	spec    func() (*spec, error)
}

// NewClient returns an anonymous client that keeps no cookies.
func NewClient(t testing.TB, baseURL string) *Client {
	transport := &http.Transport{MaxIdleConnsPerHost: 64}
	t.Cleanup(transport.CloseIdleConnections)
	client := &http.Client{Transport: transport, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	return &Client{
		t: t, baseURL: baseURL, header: http.Header{}, http: client,
		spec: sync.OnceValues(func() (*spec, error) { return fetchSpec(client, baseURL) }),
	}
}

// WithHeader sends a header with every request.
func (c *Client) WithHeader(name, value string) *Client {
	changed := *c
	changed.header = c.header.Clone()
	changed.header.Set(name, value)
	return &changed
}

// WithToken sends a Bearer token.
func (c *Client) WithToken(token string) *Client {
	return c.WithHeader("Authorization", "Bearer "+token)
}

// WithIP appears to come from an address; test servers trust loopback as a proxy.
func (c *Client) WithIP(address string) *Client { return c.WithHeader("X-Forwarded-For", address) }

// WithCookies keeps cookies, starting with none.
func (c *Client) WithCookies() *Client {
	changed, browser := *c, *c.http
	browser.Jar, _ = cookiejar.New(nil)
	changed.http = &browser
	return &changed
}

// Get sends a GET request.
func (c *Client) Get(path string) *Response {
	c.t.Helper()
	return c.Do(http.MethodGet, path, nil)
}

// Post sends a POST request; see [Client.Do] for the body.
func (c *Client) Post(path string, body any) *Response {
	c.t.Helper()
	return c.Do(http.MethodPost, path, body)
}

// Do sends a request. The body is nil, url.Values for a form, a string to send
// as it is, or else a value to send as JSON. It is safe to call from any
// goroutine: a failure marks the test and gives a response with status 0.
func (c *Client) Do(method, path string, body any) *Response {
	c.t.Helper()
	response := &Response{t: c.t, request: method + " " + path}
	if err := c.exchange(method, path, body, response); err != nil {
		c.t.Errorf("%s: %v", response.request, err)
	}
	return response
}

func (c *Client) exchange(method, path string, body any, into *Response) error {
	contentType, content, err := encode(body)
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.baseURL+path, content)
	if err != nil {
		return err
	}
	request.Header = c.header.Clone()
	if contentType != "" && request.Header.Get("Content-Type") == "" {
		request.Header.Set("Content-Type", contentType)
	}
	response, err := c.http.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	into.Status, into.Header, into.Cookies = response.StatusCode, response.Header, response.Cookies()
	if into.Body, err = io.ReadAll(response.Body); err != nil {
		return err
	}
	spec, err := c.spec()
	if err != nil {
		return err
	}
	route, _, _ := strings.Cut(path, "?")
	return spec.check(method, route, into)
}

func encode(body any) (contentType string, content io.Reader, err error) {
	switch body := body.(type) {
	case nil:
		return "", nil, nil
	case url.Values:
		return "application/x-www-form-urlencoded", strings.NewReader(body.Encode()), nil
	case string:
		return "application/json", strings.NewReader(body), nil
	default:
		encoded, err := json.Marshal(body)
		return "application/json", bytes.NewReader(encoded), err
	}
}

// Parallel makes count requests at the same instant.
func Parallel(count int, send func(i int) *Response) []*Response {
	responses := make([]*Response, count)
	start := make(chan struct{})
	var group sync.WaitGroup
	for i := range responses {
		group.Go(func() {
			<-start
			responses[i] = send(i)
		})
	}
	close(start)
	group.Wait()
	return responses
}

// Statuses counts responses by status.
func Statuses(responses []*Response) map[int]int {
	counts := map[int]int{}
	for _, response := range responses {
		counts[response.Status]++
	}
	return counts
}
