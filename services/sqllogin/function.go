package sqllogin

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Function is a login function or procedure.
type Function struct {
	// Name has its schema before it.
	Name, Path string
	// Parameters are those that a client may give.
	Parameters []*Parameter

	routine routine
	// outputs names the columns. There are none for void, a scalar or an unnamed record.
	outputs []string
	columns columns
	// password may be nil. A request gives exactly one of names, if there are any.
	password *Parameter
	names    []*Parameter
}

// columns are the outputs with a meaning, each "" if the function lacks it.
type columns struct{ status, scheme, body, hash, id, name string }

func (c columns) notClaims() []string { return []string{c.status, c.scheme, c.body, c.hash} }

func (s *Service) newFunction(r routine, said annotation) (f *Function, err error) {
	if r.Overloaded {
		return nil, errors.New("it is overloaded, so a call could reach the wrong function; give it a name of its own")
	}
	if err := said.check(r.Arguments); err != nil {
		return nil, err
	}
	f = &Function{Name: r.String(), routine: r}
	if f.Path, err = s.pathOf(r, said); err != nil {
		return nil, err
	}
	inputs, err := f.sortArguments()
	if err != nil {
		return nil, err
	}
	cfg := s.Config.SQLLogin
	f.columns = columns{
		status: f.output(cfg.StatusColumn), scheme: f.output(cfg.SchemeColumn), body: f.output(cfg.BodyColumn),
		hash: f.output(cfg.HashColumn), id: f.output(cfg.IDColumns...), name: f.output(cfg.NameColumns...),
	}
	f.chooseParameters(inputs, cfg.PasswordParameter, cfg.NameParameters)
	if f.columns.hash != "" && f.password == nil {
		return nil, fmt.Errorf("it returns %s, but no parameter's name contains %q; see SQL_LOGIN_PASSWORD_PARAMETER", f.columns.hash, cfg.PasswordParameter)
	}
	if len(f.names) == 0 {
		return f, f.inferName()
	}
	return f, nil
}

// sortArguments notes the outputs and returns the inputs.
func (f *Function) sortArguments() (inputs []*Parameter, err error) {
	for i := range f.routine.Arguments {
		p := &f.routine.Arguments[i]
		if (p.isInput() || f.routine.Procedure) && (strings.Trim(p.Name, "_") == "" || p.Category == categoryPseudo) {
			return nil, fmt.Errorf("its parameter %d needs a name and a definite type", i+1)
		}
		if p.Mode == "v" {
			return nil, fmt.Errorf("its parameter %s is VARIADIC, which rules out a call by name; make it a plain array", p.Name)
		}
		if p.isInput() {
			inputs = append(inputs, p)
		}
		if p.isOutput() && p.Name != "" {
			f.outputs = append(f.outputs, p.Name)
		}
	}
	if len(f.routine.Fields) > 0 {
		f.outputs = f.routine.Fields
	}
	for _, p := range inputs[len(inputs)-f.routine.Defaults:] {
		p.hasDefault = true
	}
	return inputs, nil
}

// output returns the first of the wanted columns that the function has.
func (f *Function) output(wanted ...string) string {
	for _, name := range wanted {
		if i := slices.IndexFunc(f.outputs, func(column string) bool { return strings.EqualFold(column, name) }); i >= 0 {
			return f.outputs[i]
		}
	}
	return ""
}

func (f *Function) chooseParameters(inputs []*Parameter, passwordPart string, names []string) {
	for _, p := range inputs {
		switch {
		// An INOUT parameter that the function leaves alone comes back as a column:
		// a client must not choose its own status, identity or claims.
		case p.isOutput() && slices.Contains([]string{f.columns.status, f.columns.hash, f.columns.id}, p.Name):
			continue
		case f.password == nil && strings.Contains(strings.ToLower(p.Name), strings.ToLower(passwordPart)):
			f.password, p.Secret = p, true
		case slices.ContainsFunc(names, p.isCalled):
			f.names = append(f.names, p)
		case p.isOutput():
			continue
		}
		p.Required = p.Secret || !p.hasDefault
		f.Parameters = append(f.Parameters, p)
	}
	// A request gives one of several names. Another is NULL, unless it has a default.
	if len(f.names) > 1 {
		for _, p := range f.names {
			p.Required = false
		}
	}
}

// inferName takes the only candidate for the login name, and never guesses
// among several: a wrong choice would let a client pick a fresh counter.
func (f *Function) inferName() error {
	candidates := slices.DeleteFunc(slices.Clone(f.Parameters), func(p *Parameter) bool { return p.Secret || p.Category == categoryBoolean })
	if len(candidates) > 1 {
		return errors.New("no parameter is known to hold the login name, by which failures are counted; name it in SQL_LOGIN_NAME_PARAMETERS")
	}
	f.names = candidates
	return nil
}
