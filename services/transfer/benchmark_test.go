package transfer_test

import (
	"bufio"
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/latchkey-auth/latchkey/internal/database"
	"github.com/latchkey-auth/latchkey/internal/testkit"
	"github.com/latchkey-auth/latchkey/internal/testkit/dbtest"
	"github.com/latchkey-auth/latchkey/services"
)

// usersFile scatters the names, so that indexes do not fill in order.
func usersFile(b *testing.B, count int) *os.File {
	file, err := os.Create(filepath.Join(b.TempDir(), "users.csv"))
	testkit.Must(b, err)
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, "id,username,email,email_verified,first_name,last_name,password_hash")
	for id := 1; id <= count; id++ {
		fmt.Fprintf(out, "%d,u%d,u%[2]d@example.com,true,Ada,Lovelace,$2b$04$xi1MXX10dQmpxucGZuj7Fur3UQ8Se/7kCDdrVSZs3ygtolWpZQXs6\n", id, id*7919%1000003)
	}
	testkit.Must(b, out.Flush())
	return file
}

func BenchmarkImport(b *testing.B) {
	for _, dialect := range []database.Dialect{database.SQLite, database.Postgres} {
		for _, count := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", dialect, count), func(b *testing.B) {
				file := usersFile(b, count)
				defer file.Close()
				for b.Loop() {
					b.StopTimer()
					set, err := services.Open(b.Context(), dbtest.Empty(b, dialect), services.Environment{Logger: slog.New(slog.DiscardHandler), Now: time.Now, Console: io.Discard})
					testkit.Must(b, err)
					b.StartTimer()
					if report, err := set.Transfer.Import(b.Context(), file, plain); err != nil || report.Imported != count {
						b.Fatalf("got %+v, %v", report, err)
					}
					testkit.Must(b, set.Close())
				}
				b.ReportMetric(float64(count*b.N)/b.Elapsed().Seconds(), "users/s")
			})
		}
	}
}
