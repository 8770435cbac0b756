#pragma once

// An interface, its proxy and its stub, written by hand as on Android. binderpp/Method.h has a shorter way.

#include <binderpp/IInterface.h>

#include <string>
#include <vector>

namespace power {

using namespace binderpp;

class BpPowerManager;

struct IPowerManager : Interface<IPowerManager> {
    static constexpr std::string_view descriptor = "demo.IPowerManager";
    using Proxy = BpPowerManager;
    enum : uint32_t { ACQUIRE_WAKE_LOCK = IBinder::FIRST_CALL_TRANSACTION, RELEASE_WAKE_LOCK, GET_WAKE_LOCKS };

    /// Keeps the machine awake until `token` is released, or its process ends.
    virtual Result<void> acquireWakeLock(const sp<IBinder>& token, const std::string& tag) = 0;
    virtual Result<void> releaseWakeLock(const sp<IBinder>& token) = 0;
    /// The tags of the locks that are held.
    virtual Result<std::vector<std::string>> getWakeLocks() = 0;
};

class BpPowerManager : public BpInterface<IPowerManager> {
public:
    using BpInterface::BpInterface;

    Result<void> acquireWakeLock(const sp<IBinder>& token, const std::string& tag) override {
        Parcel reply;
        return call(ACQUIRE_WAKE_LOCK, reply, token, tag);
    }

    Result<void> releaseWakeLock(const sp<IBinder>& token) override {
        Parcel reply;
        return call(RELEASE_WAKE_LOCK, reply, token);
    }

    Result<std::vector<std::string>> getWakeLocks() override {
        Parcel reply;
        const Status status = call(GET_WAKE_LOCKS, reply);
        return status.isOk() ? reply.read<std::vector<std::string>>() : status;
    }

private:
    /// A request is the interface token and the arguments. A reply is a status, and then the result.
    template <class... Args>
    Status call(uint32_t code, Parcel& reply, const Args&... args) {
        Parcel data;
        status_t status = data.writeInterfaceToken(descriptor);
        ((status = status == OK ? data.write(args) : status), ...);
        if (status == OK) status = remote()->transact(code, data, &reply);
        return status == OK ? reply.readStatus() : status;
    }
};

class BnPowerManager : public BnInterface<IPowerManager> {
protected:
    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
        if (code < ACQUIRE_WAKE_LOCK || code > GET_WAKE_LOCKS) return BBinder::onTransact(code, data, reply, flags);
        status_t status = data.enforceInterface(descriptor);
        sp<IBinder> token;
        std::string tag;
        switch (code) {
        case ACQUIRE_WAKE_LOCK:
            if (status == OK) status = data.readStrongBinder(&token);
            if (status == OK) status = data.read(&tag);
            return status == OK ? reply->writeStatus(acquireWakeLock(token, tag).error()) : status;
        case RELEASE_WAKE_LOCK:
            if (status == OK) status = data.readStrongBinder(&token);
            return status == OK ? reply->writeStatus(releaseWakeLock(token).error()) : status;
        default:
            if (status != OK) return status;
            const Result<std::vector<std::string>> tags = getWakeLocks();
            status = reply->writeStatus(tags.error());
            return status == OK && tags ? reply->write(*tags) : status;
        }
    }
};

}  // namespace power
