#!/bin/sh
# Lints and tests a built solution, and ends with one line of totals. With ALLOW_SKIPS=no, a skipped check fails the run.
set -u
cd "$(dirname "$0")/.." || exit 1
passed=0 failed=0 skipped=0

check() {
  echo "== $*"
  if ! command -v "$1" >/dev/null; then
    echo "Skipped: $1 is not installed."
    skipped=$((skipped + 1))
  elif "$@"; then
    passed=$((passed + 1))
  else
    failed=$((failed + 1))
  fi
}

# The build has already run the analyzers and the style rules, with warnings as errors, which leaves the layout.
check dotnet csharpier check .
check buf lint
for release in tests/Released/protos-*.binpb; do
  check buf breaking --against "$release"
done

results=artifacts/test-results
rm -rf "$results"
mkdir -p "$results"
for project in $(find tests -name '*.Tests.csproj' | sort); do
  name=$(basename "$project" .csproj)
  echo "== $name"
  dotnet "artifacts/bin/$name/release/$name.dll" -noLogo -noColor -result-xml "$results/$name.xml"
  status=$?
  count() { grep -o '<assembly [^>]*' "$results/$name.xml" 2>/dev/null | sed -n "s/.* $1=\"\([0-9]*\)\".*/\1/p" | grep . || echo 0; }
  passed=$((passed + $(count passed)))
  skipped=$((skipped + $(count skipped)))
  # A test host that crashes reports no failure of its own.
  failures=$(count failed)
  [ "$status" -ne 0 ] && [ "$failures" -eq 0 ] && failures=1
  failed=$((failed + failures))
done

if [ "${ALLOW_SKIPS:-yes}" = no ] && [ "$skipped" -gt 0 ]; then
  echo "Skips are not allowed here, so the $skipped above count as failures."
  failed=$((failed + skipped)) skipped=0
fi
echo "$passed passed, $failed failed$([ "$skipped" -eq 0 ] || echo ", $skipped skipped")"
[ "$failed" -eq 0 ]
