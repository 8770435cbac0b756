# shellcheck shell=bash
# What the tests in this folder share. Each is run as `SCRIPT BUILD ...`, where BUILD is a finished build of binderpp,
# and works on a copy of project/ in a temporary folder.
set -euo pipefail

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build_dir=$1
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
cp -r "$source_dir/tests/install/project" "$work/project"
cd "$work"

fail() { echo "$*" >&2 && exit 1; }
skip() { echo "Skipped: $*" && exit 77; }

# Installs binderpp, and moves it to ./prefix.
install_and_move() {
    cmake --install "$build_dir" --prefix "$work/first" >/dev/null
    mv first prefix
    if grep -rlF -e "$work/first" -e "$source_dir/" prefix --include='*.cmake' --include='*.pc'; then
        fail "these installed files hold absolute paths"
    fi
}

# expect_calculator SERVER CLIENT BINDERCTL...: the client calls the server, and prints what it should.
expect_calculator() {
    local printed
    # shellcheck disable=SC2016
    printed=$("${@:3}" run -- sh -c '$0 & $1' "$1" "$2")
    [ "$printed" = $'3\ndivision by zero (service-specific error 1)' ] || fail "the client printed: $printed"
}
