#!/bin/sh
# binderctl's other commands, on services that hang or send control codes. Run it under `binderctl run`.
# shellcheck source=tests/servicemanager/checks.sh
. "$(dirname "$0")/checks.sh"

binderctl watch >"$scratch/events" &
binderctl watch --json >"$scratch/events.json" &
eventually grep '^+ manager' "$scratch/events"
eventually grep manager "$scratch/events.json"
fails "no service is registered as 'zoo'" binderctl wait zoo --timeout 0.1

zoo_service zoo nasty &
zoo=$!
zoo_service hung &
hung=$!
prints "" binderctl wait zoo nasty hung --timeout 60

prints "$(printf '%s\n' hung manager nasty zoo)" binderctl list --names
attempt binderctl list --timeout 3
tr -s ' ' <"$scratch/out" >"$scratch/list"
shows "hung - $hung no: timed out" cat "$scratch/list"
shows "zoo zoo.IZoo $zoo yes" cat "$scratch/list"
shows '{"name":"zoo","interface":"zoo.IZoo","pid":'"$zoo"',"answers":true,"error":null}' binderctl list --json --timeout 3
shows 'zoo answered in ' binderctl ping zoo
shows '{"name":"zoo","microseconds":' binderctl ping zoo --json
prints "$(printf 'arg\t--all\narg\tb')" binderctl dump zoo --all b
prints "$(yes €€ | head -n 50000)" binderctl dump zoo --timeout 60
printf input >"$scratch/input"
ends 7 out 'go input' binderctl shell zoo go <"$scratch/input"
ends 7 err complaint binderctl shell zoo go </dev/null
fails 'takes no shell commands' binderctl shell nasty </dev/null

for command in ping dump shell describe call; do fails TIMED_OUT binderctl "$command" hung --timeout 0.2 </dev/null; done

shows 'nasty a\x1b[2J\x07\u009b\u202ez' cat "$scratch/list"
shows '"a\u001b[2J\u0007\u009b\u202ez"' binderctl list --json --timeout 3
prints 'a\x1b[2J\x07\u009b\u202ez\xff\x0d' binderctl dump nasty
prints '"\u001b[2J\u007f"' binderctl call zoo echoString "$(printf '\033[2J\177')"
fails '\x1b]0;\nx (service-specific error 1)' binderctl call zoo fail 1 "$(printf '\033]0;\nx')"

kill "$zoo"
eventually grep -x -- '- zoo' "$scratch/events"
prints "+ zoo (pid $zoo)
- zoo" grep zoo "$scratch/events"
eventually grep -Fx '{"event":"removed","name":"zoo"}' "$scratch/events.json"
shows '{"event":"added","name":"zoo","pid":'"$zoo}" cat "$scratch/events.json"

ends 2 err "did you mean 'list'?" binderctl lst
ends 2 err 'usage: binderctl ping [OPTIONS] NAME' binderctl ping
ends 2 err '--frob' binderctl list --frob
ends 2 err '--timeout' binderctl list --timeout soon
shows 'binderctl call [OPTIONS] NAME METHOD [ARG...]' binderctl call --help
for program in binderctl binderpp-servicemanager; do
    shows "$program 0." "$program" --version
    shows Usage: "$program" --help
done

finish
