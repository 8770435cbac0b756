#!/bin/sh
# The systemd units, with the built manager as their program.
# shellcheck source=tests/servicemanager/checks.sh
. "$(dirname "$0")/checks.sh"
if ! command -v systemd-analyze >/dev/null; then
    echo "skipped: systemd-analyze is not installed"
    exit 77
fi

for scope in system user; do
    unit=$scratch/binderpp-servicemanager.service
    sed "s|@BINDIR@|$1|" "$(dirname "$0")/../../servicemanager/systemd/$scope.service.in" >"$unit"
    # It only warns of an unknown key, so it must also be silent.
    prints "" env XDG_RUNTIME_DIR="$scratch" systemd-analyze "--$scope" verify "$unit"
done
finish
