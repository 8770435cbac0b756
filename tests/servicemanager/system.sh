#!/usr/bin/env bash
# `binderctl run` and `doctor`, completion, and the manager's command line and policy file.
# shellcheck source=tests/servicemanager/checks.sh
. "$(dirname "$0")/checks.sh"
sources=$(dirname "$0")/../../servicemanager
unset BINDERPP_CONTEXT
gone() { ! kill -0 "$1" 2>/dev/null; }

# run
export TMPDIR=$scratch/tmp
mkdir "$TMPDIR"
prints 'a --b' binderctl run -- echo a --b
prints --policy binderctl run echo --policy
prints in binderctl run -- cat <<<in
ends 3 out '' binderctl run -- sh -c 'exit 3'
ends 137 out '' binderctl run -- sh -c 'kill -KILL $$'
ends 127 err 'cannot run no-such-program' binderctl run -- no-such-program
ends 125 err 'cannot read the policy' binderctl run --policy /no/such/file -- true
shows 'speaks Android 12' binderctl run --android 12 -- binderctl doctor
shows 'speaks Android 13' env BINDERPP_ANDROID=13 binderctl run -- env -u BINDERPP_ANDROID binderctl doctor
ends 1 out "'9' is no dialect of Android" binderctl run -- env BINDERPP_ANDROID=9 binderctl doctor

# shellcheck disable=SC2016 # The inner shell expands them.
binderctl run -- bash -c 'trap "binderctl ping manager >/dev/null; exit 9" TERM; sleep 600 & echo $! >"$0"; wait' \
    "$scratch/orphan" &
runner=$!
eventually test -s "$scratch/orphan"
kill -TERM "$runner"
ends 9 out '' wait "$runner"
prints '' gone "$(cat "$scratch/orphan")"
prints '' binderctl run -- sh -c "trap '' TERM; sleep 600 & echo \$! >'$scratch/stubborn'"
prints '' gone "$(cat "$scratch/stubborn")"
prints '' ls -A "$TMPDIR"

# doctor, and a second manager
export BINDERPP_CONTEXT=$scratch/context
ends 1 out 'remedy:   start binderpp-servicemanager' binderctl doctor
ends 1 out '"findings":[{"fatal":true,"cause":"no service manager is running' binderctl doctor --json
fails 'start binderpp-servicemanager' binderctl list
ends 1 out 'remedy:   load it with' env BINDERPP_CONTEXT=/dev/no-such-binder binderctl doctor
ends 1 out 'is not a Binder device' env BINDERPP_CONTEXT=/dev/null binderctl doctor
binderpp-servicemanager --quiet &
manager=$!
eventually binderctl doctor
shows "pid $manager, speaks Android 16" binderctl doctor
fails "already, as pid $manager" binderpp-servicemanager
chmod g+w "$BINDERPP_CONTEXT"
ends 1 out 'remedy:   chmod go-w' binderctl doctor
chmod g-w "$BINDERPP_CONTEXT"
kill -STOP "$manager"
ends 1 out 'the service manager does not answer' binderctl doctor --timeout 0.3
fails TIMED_OUT binderctl list --timeout 0.3
kill -CONT "$manager"

# completion
zoo_service zoo zoo2 &
zoo=$!
prints '' binderctl wait zoo zoo2 --timeout 60
# shellcheck source=servicemanager/binderctl/completion.bash
. "$sources/binderctl/completion.bash"
completions() {
    COMP_WORDS=(binderctl "$@") COMP_CWORD=$#
    _binderctl binderctl "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}
prints 'describe dump doctor' completions d
prints 'zoo zoo2' completions call --timeout 5 z
prints 'remember recall' eval 'completions call zoo re | sed s/readBoth.//'
prints --json completions list --j
prints '15r1 15r10 15r26' completions run --android 15

kill -KILL "$zoo" "$manager"
wait "$zoo" "$manager" 2>/dev/null
ends 1 out 'stale socket' binderctl doctor
ln -sfn peers/of-another-version "$BINDERPP_CONTEXT/manager"
ends 1 out 'another protocol version
  remedy:   restart the manager' binderctl doctor

# the policy file
policy=$scratch/policy.toml
check() { binderpp-servicemanager --policy "$policy" --check; }
rejects() {
    printf '%b' "$1" >"$policy"
    fails "$policy:$2" check
}
valid="$policy is valid: 2 rule(s), 1 declared instance(s)"
cp "$sources/policy.example.toml" "$policy"
prints "$valid" check
{ printf '\xef\xbb\xbf' && sed 's/$/\r/' "$sources/policy.example.toml"; } >"$policy"
prints "$valid" check
rule='version = 1\n[[rule]]\nservices = ["a"]\n'
rejects '' '1: the file must begin with the line: version = 1'
rejects '\nversion = 2\nnew = 1' '2: the file has format version 2'
rejects 'version = 1\nrules = []' "2: unknown key 'rules'"
rejects '\xef\xbb\xbfversion = 1\r\n\r\nrules = []\r\n' "3: unknown key 'rules'"
rejects 'version = 1\n\n[[rule' '3: '
rejects '\xff\xfev\0e\0' '1: the file looks like UTF-16'
rejects "${rule}add.user = [0]" "4: unknown key 'user'"
rejects "${rule}add = [0]" "4: 'add' must be a table"
rejects "${rule}add.users = 0" "4: 'users' must be an array"
rejects "${rule}add.users = [\n-1]" '5: a user that is no name must be a whole number'
rejects "${rule}add.users = ['no such']" "4: there is no user 'no such'"
rejects "${rule}find.groups = ['no such']" "4: there is no group 'no such'"
rejects "$rule" '2: the rule decides nothing'
rejects 'version = 1\n[[rule]]\nadd.users = []' '2: the rule covers no service'
rejects 'version = 1\n[[rule]]\nservices = ["a b"]' "3: 'a b' can match no service"
rejects 'version = 1\ndeclared = ["a"]' "2: 'a' is not INTERFACE/INSTANCE"
rejects 'version = 1\n[limits]\nservices_per_user = "many"' '3: services_per_user must be a whole number'
rm "$policy"
fails 'cannot read the policy' check
shows 'the default policy' binderpp-servicemanager --policy "$policy" --optional --check

finish
