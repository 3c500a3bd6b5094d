#!/bin/sh
# Writes fresh passwords and API keys to .env, beside compose.yaml or in the folder given. There are no default ones.
set -eu
file="${1:-$(dirname "$0")}/.env"
if [ -e "$file" ]; then
  echo "$file exists, and the databases know its passwords. Delete it only together with their volumes." >&2
  exit 1
fi

secret() { od -An -N24 -tx1 /dev/urandom | tr -d ' \n'; }
umask 077
{
  for name in POSTGRES TEMPORAL GRAFANA; do echo "${name}_PASSWORD=$(secret)"; done
  for name in ADMIN TRAINER METRICS; do
    key=$(secret)
    echo "${name}_KEY=$key"
    echo "${name}_KEY_SHA256=$(printf %s "$key" | { sha256sum 2>/dev/null || shasum -a 256; } | cut -d' ' -f1)"
  done
} >"$file"
echo "Wrote $file. Its ADMIN_KEY is your FORECAST_TOKEN."
