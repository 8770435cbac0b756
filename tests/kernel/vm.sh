#!/usr/bin/env bash
# scripts/vm itself: a guest that goes wrong must never pass, and a sound one must never fail.
set -uo pipefail

vm=$(dirname "${BASH_SOURCE[0]}")/../../scripts/vm
failures=0

# expect STATUS PATTERN ARGUMENT...
expect() {
    local output status
    output=$("$vm" --driver upstream "${@:3}" 2>&1)
    status=$?
    [ $status -ne 77 ] || { echo "$output" && exit 77; }
    [[ $status == "$1" && $output == *"$2"* ]] && return
    printf 'vm %s: expected status %s and "%s", got %s and:\n%s\n' "${*:3}" "$1" "$2" "$status" "$output"
    failures=$((failures + 1))
}

# shellcheck disable=SC2016
expect 3 "it's /dev/binder 4096" --with /usr/bin/getconf -- \
    su nobody -c 'sleep 1000 & touch /tmp/x <$BINDERPP_CONTEXT && echo "it'\''s $BINDERPP_CONTEXT $(/usr/bin/getconf PAGESIZE)"; exit 3'
# Each write makes the kernel rewrite branches in its scheduler, which the sleepers run on the other processor.
# shellcheck disable=SC2016
expect 0 "survived" -- sh -c '
    for sleeper in 1 2; do while usleep 50; do :; done & done
    for round in $(seq 300); do echo $((round % 2)) >/proc/sys/kernel/sched_schedstats || exit; done
    echo survived'
expect 125 "tainted" -- sh -c 'echo 512 >/proc/sys/kernel/tainted'
expect 125 "printed a warning" -- sh -c 'echo "<2>WARNING: planted" >/dev/kmsg'
expect 125 "died" -- reboot -f
expect 125 "a hang" --timeout 1 -- sleep 1000
expect 125 "no such file" --with /nonexistent -- true
expect 125 "choose 6.1, 6.12 or debug" --kernel 5.4 -- true
exit $failures
