package api_test

import (
	"testing"

	"github.com/latchkey-auth/latchkey/internal/testkit"
)

type JSON = testkit.JSON

func TestMain(m *testing.M) { testkit.Main(m) }
