#pragma once

#include <binderpp/detail/Precompiled.h>
#include <binderpp/detail/Signature.h>

namespace binderpp::detail {

[[gnu::cold]] inline Status cannotWrite(status_t why) {
    if (why != BAD_VALUE) return why;
    return failure(why,
                   "an argument cannot be sent: it holds a string that is not UTF-8, a closed descriptor, or "
                   "parcelables nested more than {} deep",
                   Parcel::kMaxDepth);
}

BINDERPP_DETAIL_INLINE Exchange::Exchange(IBinder& remote, uint32_t flags) : remote_(remote), flags_(flags) {
    if (flags & IBinder::FLAG_CLEAR_BUF) {
        data.markSensitive();
        reply.markSensitive();
    } else if (!(flags & IBinder::FLAG_ONEWAY)) {
        ParcelAccess::buffer(data).setLender(BinderAccess::lender(remote));
        ParcelAccess::buffer(reply).setLender(BinderAccess::lender(remote));
    }
}

BINDERPP_DETAIL_INLINE Exchange::~Exchange() = default;

BINDERPP_DETAIL_INLINE Status Exchange::send(uint32_t code, status_t written) {
    if (written != OK) return cannotWrite(written);
    const bool oneway = flags_ & IBinder::FLAG_ONEWAY;
    Status status = remote_.transactWithStatus(code, data, oneway ? nullptr : &reply, flags_);
    if (!status.isOk() || oneway) return status;
    return reply.readStatus();
}

BINDERPP_DETAIL_INLINE status_t refuseSurplus(const Parcel& data, Parcel& reply) {
    const std::string message = fmt::format("{} bytes follow the last argument", data.dataAvail());
    return reply.writeStatus(Status::fromExceptionCode(Status::EX_BAD_PARCELABLE, message));
}

}  // namespace binderpp::detail
