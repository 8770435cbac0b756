#!/bin/bash
# fuzz.sh [LIBFUZZER_FLAG...]: builds the front end's fuzzer with Clang, and runs it from the tests' AIDL files.
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/aidlgen/common.sh
source "$here/common.sh"
clang=$(command -v clang++-19 || command -v clang++) || { echo "skipped: Clang is not installed" && exit 77; }

# As one translation unit, it compiles in a fifth of the time.
printf '#include "%s"\n' "$here"/../../aidlgen/frontend/*.cpp "$here/ParserFuzzer.cpp" >all.cpp
"$clang" -std=c++20 -gline-tables-only -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -D_GLIBCXX_ASSERTIONS -I"$here/../../aidlgen" -I"$here/../../include" all.cpp -o fuzzer
mkdir corpus
./fuzzer -max_len=2048 -timeout=60 -verbosity=0 -print_final_stats=1 -artifact_prefix="$OLDPWD/" "$@" corpus "$here/aidl"
