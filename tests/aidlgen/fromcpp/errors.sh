#!/bin/bash
# errors.sh AIDLGEN FLAG...: what --from-cpp refuses, and at which line.
# shellcheck source=tests/aidlgen/common.sh
source "$(dirname "$0")/../common.sh"
aidlgen=$1
shift

# interface LINE...: writes I.h, in which the first LINE is line 3.
interface() {
    printf '%s\n' '#include <binderpp/IInterface.h>' \
        'using binderpp::Result; class BpIt; struct I : binderpp::Interface<I> { using Proxy = BpIt;' \
        "$@" 'static constexpr std::string_view descriptor = "I"; };' >I.h
}
reported() { grep -q "I.h:$1:[0-9]*: error: .*$2" errors; }

step "what cannot travel"
interface 'virtual Result<void> a(int* p) = 0;' \
    'virtual Result<void> b(std::pair<int, int> p) = 0;' \
    'virtual int c() = 0;' \
    'struct S { int a[2]; }; virtual Result<S> d() = 0;' \
    'class C { int a; }; virtual Result<C> e() = 0;' \
    'virtual Result<std::optional<int>> f() = 0;' \
    'virtual Result<void> g([[binderpp::out]] int a) = 0;' \
    '[[binderpp::onewya]] virtual Result<void> h() = 0;' \
    '[[binderpp::oneway]] virtual Result<int> i() = 0;' \
    'virtual Result<void> j(std::string& s) = 0;'
fails 'cannot travel' "$aidlgen" --from-cpp I.h --emit-aidl -o out -- "$@"
reported 3 "'int \*' cannot travel"
reported 4 "'std::pair<int, int>' cannot travel"
reported 5 'must return binderpp::Result'
reported 6 'use std::array'
reported 7 'a field that is not public'
reported 8 'has a null only for'
reported 9 'needs a reference'
reported 10 'is unknown'
reported 11 'must return void'
reported 12 'emit-aidl cannot express'
test ! -e out

step "what only AIDL cannot say is fine without --emit-aidl"
interface 'virtual Result<void> f(int& a, std::vector<std::vector<int>> b, [[clang::annotate("binderpp::out")]] std::string& c) const = 0;'
"$aidlgen" --from-cpp I.h -o out -- "$@"
grep -q 'class BpIt ' out/I.binder.h
grep -q 'Out<2>' out/I.binder.h
grep -q ') const override' out/I.binder.h

step "the compiler's errors, and a header with no interface"
put J.h 'struct J { Unknown u; };'
fails "J.h:1:12: error: unknown type name 'Unknown'" "$aidlgen" --from-cpp J.h -o out
put J.h 'struct J {};'
fails 'defines no class' "$aidlgen" --from-cpp J.h -o out

step "without its C++ front end aidlgen says what is missing, and never loads libclang itself"
cp "$aidlgen" alone
fails 'install libclang-dev' ./alone --from-cpp J.h -o out
test "$(ldd alone 2>&1 | grep -c clang || :)" = 0
