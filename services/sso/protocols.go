package sso

import "fmt"

func (s *Service) protocolOf(name, providerName string, settings []byte) (protocol, error) {
	return nil, fmt.Errorf("connection %s has the unknown protocol %q", providerName, name)
}
