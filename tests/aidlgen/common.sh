# shellcheck shell=bash
# Sourced by the tests of this directory. It moves to a scratch directory, $work, and ends the test at the first failure.
set -Eeuo pipefail
trap 'echo "failed at line $LINENO: $BASH_COMMAND" >&2' ERR
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

step() { echo "== $1"; }

# put FILE TEXT
put() {
    mkdir -p "$(dirname "$1")"
    printf '%s\n' "$2" >"$1"
}

# fails TEXT COMMAND...: the command exits with 1, and prints TEXT on standard error.
fails() {
    local wanted=$1 status=0
    shift
    "$@" 2>errors || status=$?
    [ "$status" -eq 1 ] && grep -qF -- "$wanted" errors && return
    printf 'expected status 1 and "%s" from: %s\ngot status %s and:\n' "$wanted" "$*" "$status" >&2
    cat errors >&2
    return 1
}
