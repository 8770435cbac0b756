#pragma once

// The part of Binder's protocol 8 that the transport speaks. <linux/android/binder.h> has the same numbers and layouts,
// but would put some forty macros into every program.

#include <linux/ioctl.h>
#include <cstddef>
#include <cstdint>

namespace binderpp::detail::kernel {

inline constexpr int32_t kProtocolVersion = 8;

/// A driver ignores the part of a receive area that lies beyond this.
inline constexpr size_t kLargestArea = size_t{4} << 20;

/// A pointer as the driver takes it: 64 bits, in a 32-bit program too.
using Address = uint64_t;

inline Address addressOf(const void* pointer) { return reinterpret_cast<uintptr_t>(pointer); }
inline const std::byte* bytesAt(Address address) {
    return reinterpret_cast<const std::byte*>(static_cast<uintptr_t>(address));
}

/// The argument of `Request::Exchange`: commands to write, then room for notices to read.
struct Exchange {
    uint64_t writeSize;
    uint64_t written;
    Address commands;
    uint64_t readSize;
    uint64_t read;
    Address notices;
};
static_assert(sizeof(Exchange) == 48);

/// A call or a reply, in either direction.
struct Message {
    uint64_t target = 0;  ///< A handle on the way out, and a local object's id on the way in.
    uint64_t cookie = 0;
    uint32_t code = 0;
    uint32_t flags = 0;
    int32_t senderPid = 0;
    uint32_t senderUid = 0;
    uint64_t dataSize = 0;
    uint64_t offsetsSize = 0;
    Address data = 0;
    Address offsets = 0;
};
static_assert(sizeof(Message) == 64);

inline constexpr uint32_t kOnewayFlag = 0x01;
inline constexpr uint32_t kStatusFlag = 0x08;  ///< The reply is a bare `status_t`.
inline constexpr uint32_t kAcceptsDescriptorsFlag = 0x10;
inline constexpr uint32_t kClearBufferFlag = 0x20;

struct LocalObject {
    uint64_t id;
    uint64_t cookie;
};

struct [[gnu::packed]] DeathWatch {
    uint32_t handle;
    uint64_t cookie;
};
static_assert(sizeof(DeathWatch) == 12);

struct HolderCounts {
    uint32_t handle = 0;
    uint32_t strong = 0;
    uint32_t weak = 0;
    uint32_t reserved[3] = {};
};

/// Why this thread's last call failed.
struct ExtendedError {
    uint32_t id;
    uint32_t notice;
    int32_t negatedErrno;
};

/// The device's ioctls.
enum class Request : uint32_t {
    Exchange = _IOWR('b', 1, kernel::Exchange),
    SetMaxThreads = _IOW('b', 5, uint32_t),
    ForgetThread = _IOW('b', 8, int32_t),
    GetVersion = _IOWR('b', 9, int32_t),
    CountHolders = _IOWR('b', 12, HolderCounts),
    BecomeManager = _IOW('b', 13, uint64_t[3]),
    GetExtendedError = _IOWR('b', 17, ExtendedError),
};

/// What a thread writes to the driver: the BC_ codes.
enum class Command : uint32_t {
    Call = _IOW('c', 0, Message),
    Reply = _IOW('c', 1, Message),
    FreeBuffer = _IOW('c', 3, Address),
    RetainWeak = _IOW('c', 4, uint32_t),
    Retain = _IOW('c', 5, uint32_t),
    Release = _IOW('c', 6, uint32_t),
    ReleaseWeak = _IOW('c', 7, uint32_t),
    HeldWeaklyDone = _IOW('c', 8, LocalObject),
    HeldDone = _IOW('c', 9, LocalObject),
    RegisterLooper = _IO('c', 11),
    EnterLooper = _IO('c', 12),
    ExitLooper = _IO('c', 13),
    Watch = _IOW('c', 14, DeathWatch),
    Unwatch = _IOW('c', 15, DeathWatch),
    DeathDone = _IOW('c', 16, uint64_t),
};

/// What it reads: the BR_ codes. Those that need no action are left out.
enum class Notice : uint32_t {
    Call = _IOR('r', 2, Message),
    Reply = _IOR('r', 3, Message),
    TargetDead = _IO('r', 5),
    Sent = _IO('r', 6),
    HeldWeakly = _IOR('r', 7, LocalObject),
    Held = _IOR('r', 8, LocalObject),
    Released = _IOR('r', 9, LocalObject),
    Nothing = _IO('r', 12),
    SpawnThread = _IO('r', 13),
    Death = _IOR('r', 15, uint64_t),
    Failed = _IO('r', 17),
    TargetFrozen = _IO('r', 18),
    SentToFrozen = _IO('r', 20),
};

/// Each code carries the size of what follows it.
template <class Code>
constexpr size_t argumentSize(Code code) {
    return _IOC_SIZE(static_cast<uint32_t>(code));
}

}  // namespace binderpp::detail::kernel
