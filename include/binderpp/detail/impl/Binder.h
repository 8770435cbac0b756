#pragma once

#include <binderpp/Binder.h>
#include <binderpp/detail/Anchor.h>
#include <binderpp/detail/Precompiled.h>

#include <unistd.h>

namespace binderpp {

namespace detail {
extern "C" {
BINDERPP_DETAIL_ANCHOR std::atomic<uint64_t> binderpp_anchor_next_object_id{1};
}
}  // namespace detail

BINDERPP_DETAIL_INLINE BBinder::BBinder()
    : IBinder(detail::ObjectType::Local, detail::binderpp_anchor_next_object_id++, nullptr) {}

BINDERPP_DETAIL_INLINE Status BBinder::transactWithStatus(uint32_t code, const Parcel& data, Parcel* reply,
                                                          uint32_t flags) {
    Parcel unwanted;
    if (!reply) reply = &unwanted;
    if (reply == &data)
        return detail::failure(BAD_VALUE, "a call needs two parcels: one for the data, one for the reply");
    if (flags & FLAG_CLEAR_BUF) reply->markSensitive();
    reply->freeData();
    data.setDataPosition(0);
    const status_t status = code == PING_TRANSACTION ? pingBinder() : onTransact(code, data, reply, flags);
    if (status != OK) reply->freeData();
    reply->setDataPosition(0);
    return status;
}

BINDERPP_DETAIL_INLINE Result<pid_t> BBinder::getDebugPid() { return ::getpid(); }

BINDERPP_DETAIL_INLINE Result<sp<IBinder>> BBinder::getExtension() { return extension_; }

BINDERPP_DETAIL_INLINE status_t BBinder::onTransact(uint32_t code, const Parcel& data, Parcel* reply,
                                                    uint32_t /*flags*/) {
    switch (code) {
    case INTERFACE_TRANSACTION: return reply->write(getInterfaceDescriptor());
    case EXTENSION_TRANSACTION: return reply->write(extension_);
    case DEBUG_PID_TRANSACTION: return reply->writeInt32(::getpid());
    case SYSPROPS_TRANSACTION: return OK;
    case DUMP_TRANSACTION: return serveDump(data);
    case SHELL_COMMAND_TRANSACTION: return serveShellCommand(data);
    default: return UNKNOWN_TRANSACTION;
    }
}

BINDERPP_DETAIL_INLINE status_t BBinder::serveDump(const Parcel& data) {
    const Result<int> fd = data.readFileDescriptor();
    if (!fd) return fd.error().transactionError();
    std::vector<std::string> args;
    const status_t status = data.read(&args);
    return status == OK ? dump(*fd, args) : status;
}

BINDERPP_DETAIL_INLINE status_t BBinder::serveShellCommand(const Parcel& data) {
    int streams[3] = {};
    for (int& stream : streams) stream = data.readFileDescriptor().value_or(-1);
    std::vector<std::string> args;
    sp<IBinder> fileOpener;
    sp<IBinder> receiver;
    status_t status = std::min({streams[0], streams[1], streams[2]}) < 0 ? BAD_TYPE : data.read(&args);
    if (status == OK) status = data.read(&fileOpener);
    if (status == OK) status = data.read(&receiver);
    if (status != OK) return status;

    const int32_t exitCode = onShellCommand(streams[0], streams[1], streams[2], args);
    if (!receiver) return OK;
    Parcel result;
    status = result.writeInterfaceToken("com.android.internal.os.IResultReceiver");
    if (status == OK) status = result.writeInt32(exitCode);
    return status == OK ? receiver->transact(FIRST_CALL_TRANSACTION, result, nullptr, FLAG_ONEWAY) : status;
}

}  // namespace binderpp
