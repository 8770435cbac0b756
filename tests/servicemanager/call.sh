#!/bin/sh
# `binderctl call` and `describe`, on every type. Run it under `binderctl run`.
# shellcheck source=tests/servicemanager/checks.sh
. "$(dirname "$0")/checks.sh"
aidl=$(dirname "$0")/aidl

zoo_service zoo mute garbled bomb &
prints "" binderctl wait zoo mute garbled bomb --timeout 60

zoo() { binderctl call --timeout 60 zoo "$@"; }
echoes() { prints "$2" zoo "$@"; }

prints '"true -128 20ac -2147483648 9223372036854775807 0.1 -1e+300 -x [1,2] 😀 -3 1099511627776"' \
    zoo scalars true -128 € -2147483648 0x7fffffffffffffff 0.1 -1e300 '-x [1,2] 😀' DARK HUGE
prints '"0.25 1.5 p 9 4"' zoo inspect '{"points":[{"label":"p"}],"next":{"figure":{"radius":1.5}}}' \
    '{"contents":{"type":"zoo.IZoo.Point","value":{"x":9}},"after":4}'

echoes echoBoolean false
echoes echoByte -5
echoes echoLong -9223372036854775808
echoes echoFloat 0.1
echoes echoDouble 2.718281828459045
prints '"-Infinity"' zoo echoDouble -Infinity
prints '"NaN"' zoo echoFloat nan
prints '"é"' zoo echoChar é
prints '"say \"\\\"\n"' zoo echoString 'say "\"
'
prints '""' zoo echoString ''
prints '"--json"' zoo echoString -- --json
echoes echoString null
prints '"HUGE"' zoo echoSize 1099511627776
echoes echoSize 5
echoes echoBytes '[0,1,127,128,255]'
echoes echoBytes '[]'
echoes echoColors '["RED","DARK",9]'
echoes echoBooleans '[true,false]'
echoes echoChars '["a",55357]'
echoes echoGrid '[[1,2,3],[4,5,6]]'
echoes echoStrings '["a",null,""]'
echoes echoStrings null
echoes echoPoints '[null,{"x":1,"label":"b"}]'
echoes echoFigure '{"names":["a","b"]}'
prints '{"point":{"x":7,"label":"a"}}' zoo echoFigure '{"point":{}}'
echoes echoTagged '{"id":3}'
leaf='{"color":"GREEN","weights":[0.5,0.25],"figure":{"point":{"x":7,"label":"a"}},"points":[],"next":null}'
prints "$leaf" zoo echoTree '{}'
echoes echoTree '{"color":"RED","weights":[1,2],"figure":{"radius":3},"points":[{"x":4,"label":"5"}],"next":'"$leaf}"
echoes echoBox '{"contents":{"type":"zoo.IZoo.Point","value":{"x":9,"label":"z"}},"after":1}'
echoes echoBox '{"contents":null,"after":1}'
echoes echoBinder null
prints '{"interface":"android.os.IServiceManager"}' zoo echoBinder manager
prints '[{"interface":"zoo.IZoo"},{"interface":"zoo.IZoo"}]' zoo echoZoos '["zoo","mute"]'
echoes echoFile null
prints '{"file":"/dev/null"}' zoo echoFile /dev/null
printf one >"$scratch/one"
printf two >"$scratch/two"
prints '"one|two"' zoo readBoth "$scratch/one" 7 7<"$scratch/two"
prints '{"return":4,"squares":[1,4,9],"point":{"x":10,"label":"a"},"words":["b","a"]}' zoo directions 3 3 '["a","b"]'
prints "" zoo remember 42
recalls() { [ "$(zoo recall)" = "$1" ]; }
eventually recalls 42
prints null zoo remember 1 --json

# Failures say what is wrong, and what would be right.
fails 'no luck (service-specific error 5)' zoo fail 5 'no luck'
fails TIMED_OUT binderctl call zoo hang --timeout 300ms
fails "did you mean 'zoo'?" binderctl call zooo recall
fails "did you mean 'echoLong'?" zoo echoLung 1
fails 'long echoLong(long value)' binderctl call zoo
fails 'takes 1 argument(s), not 2
    long echoLong(long value)' zoo echoLong 1 2
fails 'argument value: expected a whole number from -128 to 255, not "256"' zoo echoByte 256
fails 'expected a whole number' zoo echoLong 9223372036854775808
fails 'expected a whole number' zoo echoLong 1.5
fails 'expected a number that fits 32 bits' zoo echoFloat 1e39
fails 'expected true or false' zoo echoBoolean 1
fails 'expected one character' zoo echoChar 😀
fails 'not valid UTF-8' zoo echoString "$(printf '\377')"
fails "did you mean 'HUGE'?" zoo echoSize HUGO
fails 'it is not JSON' zoo echoBytes '[1,'
fails 'argument value[1]: expected 3 items, not 1' zoo echoGrid '[[1,2,3],[4]]'
fails "argument value.next.points[0]: Point has no 'lable' (did you mean 'label'?)" \
    zoo echoTree '{"next":{"points":[{"lable":""}]}}'
fails 'a union takes exactly one of point, radius, names' zoo echoFigure '{}'
fails 'expected an array, not null' zoo echoBytes null
fails 'cannot open /no/such/file' zoo echoFile /no/such/file

# The description is AIDL that gives the same calls.
shows 'long echoLong(long value);' binderctl describe zoo
shows '{"interface":"zoo.IZoo","sources":["package zoo;\n' binderctl describe zoo --json
mkdir "$scratch/zoo"
binderctl describe zoo >"$scratch/zoo/IZoo.aidl"
prints "$leaf" binderctl call mute echoTree '{}' --aidl "$scratch/zoo/IZoo.aidl"
prints 5 binderctl call --aidl "$aidl/zoo/IZoo.aidl" -I "$aidl" mute echoLong 5
fails 'does not describe itself: give its interface with --aidl FILE -I ROOT' binderctl call mute echoLong 5
fails 'is a android.os.IServiceManager, which the AIDL does not declare' \
    binderctl call manager echoLong 5 --aidl "$aidl/zoo/IZoo.aidl"

# A description is a stranger's.
fails "the AIDL of 'garbled' has errors" binderctl describe garbled
fails 'argument vast.all: it is too large' binderctl call bomb eat '{}'
fails 'the reply does not match the interface' binderctl call bomb lie

finish
