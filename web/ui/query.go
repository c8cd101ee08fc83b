package ui

import "net/url"

// Query holds each name and value, except where the value is empty. Of two
// values for one name, the later stays.
func Query(namesAndValues ...string) url.Values {
	query := url.Values{}
	for i := 0; i+1 < len(namesAndValues); i += 2 {
		if namesAndValues[i+1] != "" {
			query.Set(namesAndValues[i], namesAndValues[i+1])
		}
	}
	return query
}

// WithQuery returns a path with its [Query], if that holds anything.
func WithQuery(path string, namesAndValues ...string) string {
	if query := Query(namesAndValues...); len(query) > 0 {
		return path + "?" + query.Encode()
	}
	return path
}
