#pragma once

#include <binderpp/IBinder.h>
#include <binderpp/Parcel.h>
#include <binderpp/detail/Guard.h>

#include <atomic>
#include <string>
#include <vector>

namespace binderpp {

/// An object of this process that others can call. Derive from `BnInterface<I>` or a generated stub; a plain BBinder
/// serves as a token, which has an identity and a lifetime but no methods.
class BBinder : public IBinder {
public:
    BBinder();

    /// Runs the call on this thread, also with FLAG_ONEWAY.
    Status transactWithStatus(uint32_t code, const Parcel& data, Parcel* reply = nullptr, uint32_t flags = 0) final;

    BBinder* localBinder() final { return this; }
    std::string getInterfaceDescriptor() const override { return {}; }
    status_t pingBinder() override { return OK; }
    bool isBinderAlive() const final { return true; }
    status_t dump(int /*fd*/, const std::vector<std::string>& /*args*/) override { return OK; }
    Result<pid_t> getDebugPid() final;
    status_t linkToDeath(const sp<DeathRecipient>& /*recipient*/) final { return INVALID_OPERATION; }
    status_t unlinkToDeath(const wp<DeathRecipient>& /*recipient*/) final { return INVALID_OPERATION; }

    /// A second object that clients can reach through this one, to add methods without changing its interface.
    /// Like the stability, set it before the object is first sent.
    void setExtension(sp<IBinder> extension) { extension_ = std::move(extension); }
    Result<sp<IBinder>> getExtension() final;

    void setStability(Stability stability) { stability_.store(stability, std::memory_order_relaxed); }

protected:
    /// Serves one call. Several threads may be in it at once, but only one with a oneway call. `reply` is never null,
    /// and is dropped unless the result is OK. An override passes on the codes that it does not know.
    virtual status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags);

    /// Runs a command line for `shellCommand` or Android's `cmd`, and returns its exit code. The descriptors are the
    /// caller's standard streams, and stay open until it returns.
    virtual int32_t onShellCommand(int /*in*/, int /*out*/, int /*err*/, const std::vector<std::string>& /*args*/) {
        return static_cast<int32_t>(INVALID_OPERATION);
    }

private:
    status_t serveDump(const Parcel& data);
    status_t serveShellCommand(const Parcel& data);

    sp<IBinder> extension_;
};

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/Binder.h>
#endif
