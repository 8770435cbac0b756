#!/usr/bin/env bash
# run-suite.sh SUITE [VM OPTION]...: runs one of the library's suites in a guest, and fails unless it says that it used
# the kernel transport.
set -euo pipefail

suite=$(realpath "$1")
bin=${suite%/*}
shift
log=$(mktemp)
trap 'rm -f "$log"' EXIT

# The suite starts a manager of its own, so that it can restart it. Before that, `binderctl run` must manage to.
# shellcheck disable=SC2016
"$(dirname "${BASH_SOURCE[0]}")/../../scripts/vm" "$@" --with "$suite" --with "$bin/conformance_plugin.so" \
    --with "$bin/binderctl" --with "$bin/binderpp-servicemanager" \
    -- sh -c 'binderctl run -- binderctl list >/dev/null && exec "$0"' "$suite" | tee "$log"

if ! grep -q '^transport: kernel' "$log"; then
    echo "the suite did not run on the kernel transport" >&2
    exit 1
fi
