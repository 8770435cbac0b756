# shellcheck shell=bash
# need_packages GROUP...: installs what is missing of the lists in scripts/packages/, and touches apt only then.
#
# A line of a list is one need: a probe, then the packages that can meet it, best first.
#   cmd:NAME      a program on the PATH
#   header:PATH   a header under /usr/include or /usr/local/include
#   file:GLOB     any other file
# A package name is an extended regular expression. Where several packages match it, the newest wins.

package_lists=$(cd "$(dirname "${BASH_SOURCE[0]}")/../packages" && pwd)

probe_passes() {
    local what=${1#*:}
    case $1 in
    cmd:*) PATH=$PATH:/usr/sbin:/sbin command -v "$what" >/dev/null ;;
    header:*) [ -e "/usr/include/$what" ] || [ -e "/usr/local/include/$what" ] ;;
    file:*) compgen -G "$what" >/dev/null ;;
    esac
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# offered_package PATTERN...: prints the package to install for the first pattern that apt can meet.
offered_package() {
    local pattern
    for pattern; do
        apt-cache pkgnames | grep -Ex -- "$pattern" | sort -V | tail -n 1 | grep . && return
    done
    echo "apt offers no package that matches: $*" >&2
    return 1
}

need_packages() {
    local group probe patterns need missing=() packages=()
    for group; do
        while read -r probe patterns; do
            [[ -z $probe || $probe == \#* ]] || probe_passes "$probe" || missing+=("$probe $patterns")
        done <"$package_lists/$group"
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    if ! command -v apt-get >/dev/null; then
        echo "Install these, then run this again (Debian's package names follow each):" >&2
        printf '  %s\n' "${missing[@]#*:}" >&2
        return 1
    fi
    as_root apt-get update -qq >&2 || return
    for need in "${missing[@]}"; do
        read -ra patterns <<<"${need#* }"
        packages+=("$(offered_package "${patterns[@]}")") || return
    done
    echo "Installing: ${packages[*]}" >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >&2
}
