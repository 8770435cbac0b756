#!/usr/bin/env bash
# check-source.sh symbols|warnings KERNEL, or check-source.sh checkpatch: the checks of the driver that need no guest.
set -euo pipefail

# shellcheck source=scripts/lib/vm-kernels.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib/vm-kernels.sh"

# Debian exports these for its own build of Android's driver, so a clean link on its kernels proves nothing.
debian_only=(
    'zap_page_range(_single)?' zap_vma_range close_fd_get_file file_close_fd task_work_add __wake_up_pollfree can_nice
    'security_binder_.*' init_ipc_ns put_ipc_ns lock_vma_under_rcu 'list_lru_(add|del)'
)

debian_only_imports() {
    nm -u --format=just-symbols "$1" | grep -Ex -f <(printf '%s\n' "${debian_only[@]}")
}

check_symbols() {
    local kernel module
    kernel=$(kernel_folder "$1")
    module=$(driver_module "$kernel")
    debian_only_imports "$kernel/upstream.ko" >/dev/null || fail "the check is blind: it passes the upstream driver"
    if debian_only_imports "$module"; then fail "mainline does not export the symbols above"; fi
}

# Sparse is older than the kernels, and complains about their headers too.
check_warnings() {
    local kernel log
    kernel=$(kernel_folder "$1")
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    log=$(cd "$work" && kbuild "$kernel" W=1 C=1 KCFLAGS=-Werror 2>&1) || fail "$log"
    if grep -E "^$work/.*(warning|error)" <<<"$log"; then fail "sparse or W=1 objects to the lines above"; fi
}

unpack_checkpatch() {
    unpack linux-source-6.12
    tar -xf root/usr/src/linux-source-6.12.tar.xz --strip-components=2 \
        linux-source-6.12/scripts/{checkpatch.pl,const_structs.checkpatch,spelling.txt}
    rm -rf root
}

check_style() {
    local tools
    tools=$(once "$vm_cache/checkpatch-6.12" unpack_checkpatch)
    cd "$driver_sources"
    "$tools/checkpatch.pl" --no-tree --strict --terse --show-types --file ./*.[ch]
}

need_packages vm driver-tests
case $1 in
symbols) check_symbols "$2" ;;
warnings) check_warnings "$2" ;;
checkpatch) check_style ;;
*) fail "there is no check '$1'" ;;
esac
