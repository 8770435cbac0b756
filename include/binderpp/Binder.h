#pragma once

#include <binderpp/IBinder.h>
#include <binderpp/Parcel.h>
#include <binderpp/detail/Anchor.h>

#include <unistd.h>
#include <atomic>
#include <string>
#include <vector>

namespace binderpp {

namespace detail {
extern "C" {
BINDERPP_DETAIL_ANCHOR std::atomic<uint64_t> binderpp_anchor_next_object_id{1};
}
}  // namespace detail

/// An object of this process that others can call. Derive from `BnInterface<I>` or a generated stub; a plain BBinder
/// serves as a token, which has an identity and a lifetime but no methods.
class BBinder : public IBinder {
public:
    BBinder() : IBinder(detail::ObjectType::Local, detail::binderpp_anchor_next_object_id++, nullptr) {}

    /// Runs the call on this thread, also with FLAG_ONEWAY.
    Status transactWithStatus(uint32_t code, const Parcel& data, Parcel* reply = nullptr, uint32_t flags = 0) final {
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

    BBinder* localBinder() final { return this; }
    std::string getInterfaceDescriptor() const override { return {}; }
    status_t pingBinder() override { return OK; }
    bool isBinderAlive() const final { return true; }
    status_t dump(int /*fd*/, const std::vector<std::string>& /*args*/) override { return OK; }
    Result<pid_t> getDebugPid() final { return ::getpid(); }
    status_t linkToDeath(const sp<DeathRecipient>& /*recipient*/) final { return INVALID_OPERATION; }
    status_t unlinkToDeath(const wp<DeathRecipient>& /*recipient*/) final { return INVALID_OPERATION; }

    /// A second object that clients can reach through this one, to add methods without changing its interface.
    /// Like the stability, set it before the object is first sent.
    void setExtension(sp<IBinder> extension) { extension_ = std::move(extension); }
    Result<sp<IBinder>> getExtension() final { return extension_; }

    void setStability(Stability stability) { stability_.store(stability, std::memory_order_relaxed); }

protected:
    /// Serves one call. Several threads may be in it at once, but only one with a oneway call. `reply` is never null,
    /// and is dropped unless the result is OK. An override passes on the codes that it does not know.
    virtual status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t /*flags*/) {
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

    /// Runs a command line for `shellCommand` or Android's `cmd`, and returns its exit code. The descriptors are the
    /// caller's standard streams, and stay open until it returns.
    virtual int32_t onShellCommand(int /*in*/, int /*out*/, int /*err*/, const std::vector<std::string>& /*args*/) {
        return static_cast<int32_t>(INVALID_OPERATION);
    }

private:
    status_t serveDump(const Parcel& data) {
        const Result<int> fd = data.readFileDescriptor();
        if (!fd) return fd.error().transactionError();
        std::vector<std::string> args;
        const status_t status = data.read(&args);
        return status == OK ? dump(*fd, args) : status;
    }

    status_t serveShellCommand(const Parcel& data) {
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

    sp<IBinder> extension_;
};

}  // namespace binderpp
