#!/bin/sh
# Runs in a guest: the module's parameters, its life beside the upstream driver, and unloading.
set -eu

refused() {
    if "$@" >/dev/null 2>&1; then
        echo "this should have failed: $*"
        exit 1
    fi
}

# Starts a manager on the device, and calls through it.
works() { BINDERPP_CONTEXT=$1 driver-tests --minimal --test-case='a call carries its bytes*'; }

insmod /vm/upstream.ko devices=binder
works /dev/binder
works /dev/binderpp
refused rmmod binderpp 3</dev/binderpp
rmmod binderpp
refused test -e /dev/binderpp
refused test -e /sys/kernel/debug/binderpp

for names in a,a a/b; do refused insmod /vm/binderpp.ko devices=$names; done
dmesg | grep -q "cannot name a device 'a/b'"
refused test -e /dev/a

# Contexts are apart: a process of one is unknown to the other.
insmod /vm/binderpp.ko devices=a,b
works /dev/a
works /dev/b
grep -q process /sys/kernel/debug/binderpp/a 3</dev/a
refused grep -q process /sys/kernel/debug/binderpp/b 3</dev/a
rmmod binderpp

for uid in 1234 0; do
    insmod /vm/binderpp.ko manager_uid=$uid
    check=
    [ $uid -eq 0 ] || check=refused
    $check env driver-tests --test-case='the manager can neither*'
    rmmod binderpp
done
