#pragma once

#include <binderpp/IBinder.h>
#include <binderpp/Parcel.h>
#include <binderpp/transport/Transport.h>

#include <atomic>
#include <mutex>
#include <vector>

namespace binderpp {

namespace detail {
class Connection;
}

/// Stands for an object of another process, and keeps it alive. A process has one BpBinder for each such object.
class BpBinder final : public IBinder, private detail::ParcelLender {
public:
    Status transactWithStatus(uint32_t code, const Parcel& data, Parcel* reply = nullptr, uint32_t flags = 0) override;
    BpBinder* remoteBinder() override { return this; }
    std::string getInterfaceDescriptor() const override;
    status_t pingBinder() override;
    bool isBinderAlive() const override;
    status_t dump(int fd, const std::vector<std::string>& args) override;
    Result<sp<IBinder>> getExtension() override;
    Result<pid_t> getDebugPid() override;
    status_t linkToDeath(const sp<DeathRecipient>& recipient) override;
    status_t unlinkToDeath(const wp<DeathRecipient>& recipient) override;

    /// How many processes hold the object, this one included. A service manager uses it to tell a service that it has
    /// no clients. A kernel driver answers only the context manager; the direct transport asks the object's process,
    /// so set a Deadline.
    Result<size_t> countHolders();

private:
    friend class sp<BpBinder>;
    friend class detail::Connection;

    BpBinder(detail::Connection& connection, detail::Handle id);
    ~BpBinder() override;

    detail::Handle handle() const { return static_cast<detail::Handle>(id_); }
    detail::Loan lend(size_t size) override;
    bool isStableEnough() const;
    void announceDeath();

    template <class T>
    Result<T> ask(uint32_t code);

    detail::Connection& connection_;
    mutable std::mutex mutex_;  // Guards the rest, and is taken before any lock of the transport.
    std::atomic<bool> announced_ = false;
    std::vector<wp<DeathRecipient>> recipients_;
    mutable std::string descriptor_;
};

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/BpBinder.h>
#endif
