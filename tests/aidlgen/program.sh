#!/bin/bash
# program.sh AIDLGEN: aidlgen as build systems use it: flags, files, depfiles and exit codes.
# shellcheck source=tests/aidlgen/common.sh
source "$(dirname "$0")/common.sh"
aidlgen=$1

put 'my src/a/IFoo.aidl' 'package a; import b.Bar; interface IFoo { Bar f(Kind k); }'
put 'my src/a/Kind.aidl' 'package a; enum Kind { A }'
put deps/b/Bar.aidl 'package b; parcelable Bar { int x; }'
foo='my src/a/IFoo.aidl'

step "--version alone is aidlgen's, and mistakes in the command get a remedy"
"$aidlgen" --version | grep -q '^aidlgen [0-9]'
"$aidlgen" --help | grep -q -- --skip-unmapped
fails 'did you mean --skip-unmapped' "$aidlgen" --skip-unmaped
fails 'with -o' "$aidlgen" "$foo"
fails "is 'cpp' or 'ndk'" "$aidlgen" --lang=java -o out "$foo"
fails 'cannot read none.aidl' "$aidlgen" -o out none.aidl

step "a failed run writes nothing"
fails "cannot find the import 'b.Bar'" "$aidlgen" -o out 'my src/a/Kind.aidl' "$foo"
fails '-Werror' "$aidlgen" --skip-unmapped -Werror -o out "$foo"
test ! -e out
fails 'cannot write' "$aidlgen" -I deps -o deps/b/Bar.aidl "$foo"

step "the output depends on no path, and an unchanged header is not touched"
"$aidlgen" -I deps -I 'my src' -o out "$foo"
(cd 'my src/a' && "$aidlgen" -I "$work/deps" -o "$work/again" IFoo.aidl Kind.aidl ./IFoo.aidl)
cmp out/a/IFoo.h again/a/IFoo.h
touch -d 2001-01-01 out/a/IFoo.h
"$aidlgen" -I deps -o out "$foo"
test "$(find out -type f -not -newermt 2002-01-01)" = "$(find out -type f)"

step "the platform's flags, in each spelling"
"$aidlgen" --lang=cpp --structured --version 3 --hash=h --min_sdk_version current --ninja -d dep -h include -o gen \
    -Ideps -N='my src' -Weverything -Wno-enum-zero -Werror -t --log "$foo"
grep -q 'VERSION = 3;' include/a/IFoo.h
grep -q '#include <a/IFoo.h>' gen/a/IFoo.cpp
test "$(cat dep)" = 'gen/a/IFoo.cpp include/a/IFoo.h: \
  my\ src/a/IFoo.aidl \
  deps/b/Bar.aidl \
  my\ src/a/Kind.aidl'
"$aidlgen" -a -Ideps -oeach "$foo"
grep -qx 'deps/b/Bar.aidl:' each/a/IFoo.h.d
"$aidlgen" -Ideps "$foo" old old/foo.cpp
test -f old/a/IFoo.h -a -f old/foo.cpp

step "a type must be at its path, and under one root"
put wrong/Bar.aidl 'package b; parcelable Bar {}'
fails 'ends in b/Bar.aidl' "$aidlgen" -o out wrong/Bar.aidl
cp -r deps copy
fails 'is ambiguous' "$aidlgen" -I deps -I copy -o out "$foo"
"$aidlgen" -I deps -I ./deps/ -o out "$foo"
put typo/T.aidl 'import b.Baz; parcelable T {}'
fails "did you mean 'b.Bar'" "$aidlgen" -I deps -o out typo/T.aidl

step "preprocessed and mapped types need no import"
"$aidlgen" --preprocess known.aidl deps/b/Bar.aidl
echo 'parcelable android.os.Bundle;' >>known.aidl
put app/IApp.aidl 'interface IApp { void f(in Bar bar, in Bundle bundle); }'
fails '--map-type android.os.Bundle=' "$aidlgen" -pknown.aidl -o out app/IApp.aidl
"$aidlgen" -pknown.aidl --map-type android.os.Bundle=my::Bundle:my/bundle.h -o out app/IApp.aidl
grep -q 'const ::b::Bar& bar, const ::my::Bundle& bundle' out/IApp.h
grep -q '#include <my/bundle.h>' out/IApp.h

step "freezing a version: dump, hash and check"
"$aidlgen" --dumpapi --out=api/1 -I deps "$foo" 'my src/a/Kind.aidl'
listing=$(cd api/1 && sha1sum ./a/IFoo.aidl ./a/Kind.aidl)
test "$("$aidlgen" --hashapi api/1)  -" = "$(printf '%s\nlatest-version\n' "$listing" | sha1sum)"
test "$("$aidlgen" --hashapi --version 3 api/1)  -" = "$(printf '%s\n2\n' "$listing" | sha1sum)"
put 'my src/a/Kind.aidl' 'package a; enum Kind { A, B }'
"$aidlgen" --dumpapi --out=api/2 -I deps "$foo" 'my src/a/Kind.aidl'
"$aidlgen" --checkapi api/1 api/2
fails "'a.Kind.B' is gone" "$aidlgen" --checkapi=compatible api/2 api/1
fails differs "$aidlgen" --checkapi=equal api/1 api/2
fails 'cannot read api/3' "$aidlgen" --checkapi api/3 api/1
