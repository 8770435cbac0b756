# shellcheck shell=bash
# The guests' kernels, and the driver built for each. Nothing is installed: all of it lives in a cache that any number
# of runs may share.
#
#   kernel_folder 6.1|6.12|debug   prints a folder with `image`, the tree `build` and (not for debug) `upstream.ko`
#   driver_module FOLDER           prints the path of binderpp.ko, built from kernel/ for the kernel in FOLDER

vm_lib=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
vm_cache=${XDG_CACHE_HOME:-$HOME/.cache}/binderpp
driver_sources=$vm_lib/../../kernel
shopt -s inherit_errexit

# shellcheck source=scripts/lib/packages.sh
. "$vm_lib/packages.sh"

fail() {
    echo "${0##*/}: $*" >&2
    exit 125
}

digest() { cat "$@" | sha256sum | cut -c 1-16; }

# once FOLDER COMMAND...: fills FOLDER by running COMMAND in it, unless some run has done so, and prints FOLDER.
once() {
    local folder=$1
    shift
    mkdir -p "${folder%/*}"
    [ -e "$folder/ready" ] || (
        flock 9
        [ ! -e "$folder/ready" ] || exit 0
        rm -rf "$folder"
        mkdir "$folder"
        cd "$folder" || exit
        "$@" >&2
        touch ready
    ) 9>"$folder.lock"
    echo "$folder"
}

own_apt() {
    "$2" -o Dir::Etc::SourceList="$1/sources.list" -o Dir::Etc::SourceParts=- -o Dir::State::Lists="$1/lists" \
        -o Dir::Cache="$1" "${@:3}"
}

fetch_debian12_lists() {
    local mirror
    # shellcheck disable=SC2016
    if ! mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | sed -n 's|/debian/$||p' | sed -n 1p) ||
        [ -z "$mirror" ]; then
        echo "Skipped: the guests' kernels are Debian 12's, and apt knows no Debian mirror here" >&2
        exit 77
    fi
    printf 'deb %s main\n' "$mirror/debian bookworm" "$mirror/debian-security bookworm-security" >sources.list
    mkdir -p lists/partial
    own_apt "$PWD" apt-get update -qq -o APT::Sandbox::User=root
}

# debian12 apt-get|apt-cache ARGUMENT...: 6.12 is only among Debian 12's security updates. Where the machine's sources
# lack those, this keeps lists of its own, from the same mirror, until the machine's lists change.
debian12() {
    local lists
    if apt-cache show linux-image-6.12-amd64 2>/dev/null | grep '^Version: .*deb12' >/dev/null; then
        "$@"
    else
        lists=$(once "$vm_cache/apt-$(stat -c %Y /var/lib/apt/lists)" fetch_debian12_lists) || exit
        own_apt "$lists" "$@"
    fi
}

# dependencies PACKAGE PATTERN: the direct dependencies of PACKAGE whose names match PATTERN.
dependencies() {
    debian12 apt-cache depends "$1" | sed -n 's/^ *Depends: //p' | grep -E "$2"
}

# current_release META: the release behind a kernel's metapackage, such as 6.1.0-59-amd64. Asking apt is slow, so the
# answer stands until apt's lists change.
current_release() {
    local note=$vm_cache/$1.release image
    [ -s "$note" ] || debian12 apt-cache stats >/dev/null
    if [ ! -s "$note" ] || [ /var/lib/apt/lists -nt "$note" ]; then
        if image=$(dependencies "$1" '^linux-image-[0-9]'); then
            mkdir -p "$vm_cache"
            echo "${image#linux-image-}" >"$note.$$"
            mv "$note.$$" "$note"
        fi
    fi
    [ -s "$note" ] || fail "apt offers no $1. The guests' kernels are Debian 12's: run apt-get update there."
    cat "$note"
}

# unpack PACKAGE...: downloads packages and unpacks them into ./root.
unpack() {
    local file
    echo "Fetching $*"
    debian12 apt-get download -qq -o APT::Sandbox::User=root "$@" ||
        fail "cannot download $*: run apt-get update and try again"
    for file in ./*.deb; do
        dpkg -x "$file" root
        rm "$file"
    done
}

# elf_kernel BZIMAGE: the kernel inside a bzImage, which boots twice as fast for not being decompressed under emulation.
elf_kernel() {
    local sectors offset length
    read -r sectors < <(od -An -tu1 -j $((0x1f1)) -N 1 "$1")
    read -r offset length < <(od -An -tu4 -j $((0x248)) -N 8 "$1")
    dd if="$1" iflag=skip_bytes,count_bytes bs=1M status=none \
        skip=$(((sectors + 1) * 512 + offset)) count=$((length - 4)) | zstd -dcq
}

unpack_stock_kernel() {
    local release=$1 headers=linux-headers-$1 support
    mapfile -t support < <(dependencies "$headers" '^linux-(kbuild|headers)-')
    unpack "linux-image-$release" "$headers" "${support[@]}"
    elf_kernel "root/boot/vmlinuz-$release" >image
    zstd -dcqf "$(find root -name 'binder_linux.ko*')" >upstream.ko
    rm -rf root/boot root/lib/modules root/usr/lib/modules
    # Left alone, this absolute include would pick up the host's headers.
    sed -i "s|/usr/src/|$PWD/root/usr/src/|" "root/usr/src/$headers/Makefile"
    ln -s "root/usr/src/$headers" build
}

build_debug_kernel() {
    need_packages debug-kernel
    unpack linux-source-6.12
    echo "Building the debug kernel, which takes about 15 minutes of processor time, once"
    mkdir build
    tar -xf root/usr/src/linux-source-6.12.tar.xz -C build --strip-components=1
    rm -rf root
    make -s -C build tinyconfig >/dev/null
    (cd build && scripts/kconfig/merge_config.sh -m .config "$vm_lib/vm-debug.config" >/dev/null)
    make -s -C build olddefconfig
    make -s -C build -j"$(nproc)" bzImage modules 2>log || fail "the debug kernel did not build: see $PWD/log"
    cp build/arch/x86/boot/bzImage image
}

kernel_folder() {
    local release
    case $1 in
    6.1) release=$(current_release linux-image-amd64) ;;
    6.12 | debug) release=$(current_release linux-image-6.12-amd64) ;;
    *) fail "there is no kernel '$1': choose 6.1, 6.12 or debug" ;;
    esac
    if [ "$1" = debug ]; then
        once "$vm_cache/debug-${release%-amd64}-$(digest "$vm_lib/vm-debug.config")" build_debug_kernel
    else
        once "$vm_cache/$release" unpack_stock_kernel "$release"
    fi
}

# kbuild FOLDER ARGUMENT...: builds a copy of the driver's sources in the current directory.
kbuild() {
    local kernel=$1
    shift
    cp "$driver_sources"/{Kbuild,*.[ch]} .
    make -s -C "$kernel/build" -j"$(nproc)" M="$PWD" CONFIG_DEBUG_INFO_BTF_MODULES= "$@" modules
}

driver_module() {
    local folder
    folder=$(once "$1/drivers/$(digest "$driver_sources"/{Kbuild,*.[ch]})" kbuild "$1")
    echo "$folder/binderpp.ko"
}
