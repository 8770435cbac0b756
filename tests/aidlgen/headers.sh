#!/bin/bash
# headers.sh COMPILER GENERATED FLAG...: generated headers compile without a warning, whichever comes first.
# shellcheck source=tests/aidlgen/common.sh
source "$(dirname "$0")/common.sh"
compiler=$1
generated=$2
shift 2
command -v "$compiler" >/dev/null || { echo "skipped: $compiler is not installed" && exit 77; }

compile() { "$compiler" -std=gnu++20 -Wall -Wextra -Wconversion -Wshadow -Werror -fno-exceptions -fno-rtti -I"$generated" "$@"; }

# The two ends of a cycle, and then the headers that lean on the fewest others.
for first in t/Ticket.h t/IEverything.h t/Small.h awkward/delete/Result.h; do
    step "$first first"
    echo "#include <$first>" >unit.cpp
    [ "$first" != t/Ticket.h ] || find "$generated" -name '*.h' -printf '#include <%P>\n' | sort >>unit.cpp
    compile "$@" -fsyntax-only unit.cpp
done
