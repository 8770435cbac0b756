#pragma once

#include <binderpp/Binder.h>

#include <string>
#include <string_view>

namespace binderpp {

namespace detail {

/// An object with one oneway method, whose arguments `deliver` reads.
class OnewayCallback : public BBinder {
public:
    std::string getInterfaceDescriptor() const final { return std::string(descriptor_); }

protected:
    explicit OnewayCallback(std::string_view descriptor) : descriptor_(descriptor) {}

    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) final {
        if (code != FIRST_CALL_TRANSACTION) return BBinder::onTransact(code, data, reply, flags);
        const status_t status = data.enforceInterface(descriptor_);
        return status == OK ? deliver(data) : status;
    }

private:
    virtual status_t deliver(const Parcel& data) = 0;

    const std::string_view descriptor_;
};

}  // namespace detail

/// Hears when a name is registered: see `IServiceManager::registerForNotifications`.
class LocalRegistrationCallback : public detail::OnewayCallback {
public:
    LocalRegistrationCallback() : OnewayCallback("android.os.IServiceCallback") {}

    /// Runs on a pool thread or on the thread that polls, one call at a time.
    virtual void onServiceRegistration(const std::string& name, const sp<IBinder>& service) = 0;

private:
    status_t deliver(const Parcel& data) final {
        std::string name;
        sp<IBinder> service;
        status_t status = data.read(&name);
        if (status == OK) status = data.readStrongBinder(&service);
        if (status == OK) onServiceRegistration(name, service);
        return status;
    }
};

/// Hears when a service gains its first client or loses its last: see `IServiceManager::registerClientCallback`.
class ClientCallback : public detail::OnewayCallback {
public:
    ClientCallback() : OnewayCallback("android.os.IClientCallback") {}

    /// Runs on a pool thread or on the thread that polls, one call at a time.
    virtual void onClients(const sp<IBinder>& service, bool hasClients) = 0;

private:
    status_t deliver(const Parcel& data) final {
        sp<IBinder> service;
        bool hasClients = false;
        status_t status = data.readStrongBinder(&service);
        if (status == OK) status = data.readBool(&hasClients);
        if (status == OK) onClients(service, hasClients);
        return status;
    }
};

}  // namespace binderpp
