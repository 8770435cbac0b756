# shellcheck shell=sh
# What the shell tests share. Each takes the folder of the programs as its argument, and ends with `finish`.

PATH=$1:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
checks=0
failures=0

failed() {
    failures=$((failures + 1))
    printf 'FAILED: %s\n' "$@"
}

attempt() {
    checks=$((checks + 1))
    "$@" >"$scratch/out" 2>"$scratch/err"
}

# prints TEXT COMMAND...: it succeeds, prints exactly TEXT, and nothing on stderr.
prints() {
    wanted=$1
    shift
    attempt "$@" && [ "$(cat "$scratch/out")" = "$wanted" ] && [ ! -s "$scratch/err" ] && return
    failed "$*" "  wanted: $wanted" "  got:    $(cat "$scratch/out" "$scratch/err")"
}

# ends STATUS STREAM TEXT COMMAND...: it exits with STATUS, and TEXT is part of STREAM, which is `out` or `err`.
ends() {
    wanted_status=$1 stream=$2 wanted=$3
    shift 3
    attempt "$@"
    status=$?
    case $status:$(cat "$scratch/$stream") in "$wanted_status":*"$wanted"*) return ;; esac
    failed "$*" "  wanted: status $wanted_status, and $wanted" "  got:    status $status, and $(cat "$scratch/out" "$scratch/err")"
}

shows() { ends 0 out "$@"; }
fails() { ends 1 err "$@"; }

# eventually COMMAND...: it succeeds within a minute. For states that announce no event.
eventually() {
    for _ in $(seq 1200); do
        "$@" >/dev/null 2>&1 && return
        sleep 0.05
    done
    failed "never came true: $*"
}

finish() {
    echo "$checks checks, $failures failed"
    [ "$failures" -eq 0 ]
}
