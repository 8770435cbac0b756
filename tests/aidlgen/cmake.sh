#!/bin/bash
# cmake.sh AIDLGEN MODULE: binderpp_add_aidl generates when it must, and only then, under both of CMake's generators.
# shellcheck source=tests/aidlgen/common.sh
source "$(dirname "$0")/common.sh"

put 'a project/CMakeLists.txt' "
cmake_minimum_required(VERSION 3.25)
project(sample NONE)
add_library(binderpp::binderpp INTERFACE IMPORTED)
include(\"$2\")
binderpp_add_aidl(base ROOT base FILES base/b/Limits.aidl MAP_TYPE x.Blob=my::Blob:blob.h)
binderpp_add_aidl(api ROOT api FILES api/a/IFoo.aidl DEPENDS base SKIP_UNMAPPED)
add_custom_target(user ALL)
add_dependencies(user api)"
put 'a project/api/a/IFoo.aidl' 'package a; interface IFoo { const int N = b.Limits.N; void f(in Blob b); void g(in Map m); }'

for generator in Ninja 'Unix Makefiles'; do
    step "$generator"
    [ "$generator" = Ninja ] || command -v make >/dev/null || continue
    put 'a project/base/b/Limits.aidl' 'package b; parcelable Limits { const int N = 1; }'
    cmake -S 'a project' -B "$generator" -G "$generator" -DBINDERPP_AIDLGEN="$1" >/dev/null
    header=$generator/generated/api/a/IFoo.h
    cmake --build "$generator" >log 2>&1
    grep -q 'N = 1;' "$header"
    grep -q '::my::Blob' "$header"
    test -f "$generator/generated/base/b/Limits.h"

    cmake --build "$generator" >log 2>&1
    test "$(grep -c Generating log || :)" = 0

    put 'a project/base/b/Limits.aidl' 'package b; parcelable Limits { const int N = 2; }'
    cmake --build "$generator" >log 2>&1
    grep -q 'N = 2;' "$header"
done
