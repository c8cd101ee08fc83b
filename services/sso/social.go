package sso

func (s *Service) social(string) (provider, error) { return provider{}, ErrUnknownProvider }
