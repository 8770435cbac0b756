#pragma once

// Turns the driver's one "failed" into errors that a program can tell apart.

#include <binderpp/transport/Transport.h>
#include <binderpp/transport/kernel/Device.h>

namespace binderpp::detail::kernel {

/// A driver does not tell the receiver's limit, so this takes it for the default.
inline Status explainNoRoom(size_t size, bool oneway) {
    const size_t limit = oneway ? kDefaultTransactionLimit / 2 : kDefaultTransactionLimit;
    const char* const kind = oneway ? "oneway call" : "call";
    if (size > limit) {
        return failure(TOO_LARGE,
                       "a {} of {} bytes does not fit the receiver, whose limit is {} unless it has set another: pass "
                       "large data as SharedMemory",
                       kind, size, limit);
    }
    return failure(BUFFER_FULL,
                   "the receiver has no room for a {} of {} bytes: try again later, unless it has lowered its limit",
                   kind, size);
}

/// Why `request` was not sent.
inline Status explainRefusedCall(int error, const Parcel& request, bool oneway) {
    switch (error) {
    case ENOSPC: return explainNoRoom(transactionSize(request), oneway);
    case ENOMEM: return failure(NO_MEMORY, "the kernel has no memory for the call, or this process has used its share");
    case EBADF: return failure(BAD_VALUE, "a descriptor in the call is not open: keep it open until the call returns");
    case EMFILE: return NO_DESCRIPTORS;
    case EPERM: return request.hasFileDescriptors() ? FDS_NOT_ALLOWED : PERMISSION_DENIED;
    default:
        return failure(FAILED_TRANSACTION, "the driver refused the call: {}", std::generic_category().message(error));
    }
}

/// Why a call that was sent got no reply.
inline Status explainLostReply(int error, size_t limit) {
    switch (error) {
    case ENOSPC:
        return failure(TOO_LARGE,
                       "the reply exceeds this process's limit of {} bytes, or what other messages leave of it: pass "
                       "large data as SharedMemory, or raise setMaxTransactionSize",
                       limit);
    case 0:  // Descriptors are installed as the receiver reads, and Android's driver records no cause at that stage.
    case EMFILE: return NO_DESCRIPTORS;
    default:
        return failure(FAILED_TRANSACTION, "the driver refused the reply: {}", std::generic_category().message(error));
    }
}

/// Call it right after `Notice::Failed`, on the same thread. `sent`: `Notice::Sent` came first.
[[gnu::cold]] inline Status explainFailure(const Device& device, const Parcel& request, bool oneway, bool sent) {
    ExtendedError extended{};
    if (device.request(Request::GetExtendedError, &extended) != 0) {
        return failure(FAILED_TRANSACTION,
                       "a call of {} bytes or its reply could not be delivered, and this driver is too old to say why",
                       transactionSize(request));
    }
    const int error = -extended.negatedErrno;
    return sent ? explainLostReply(error, device.limit()) : explainRefusedCall(error, request, oneway);
}

}  // namespace binderpp::detail::kernel
