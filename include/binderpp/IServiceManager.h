#pragma once

#include <binderpp/IInterface.h>
#include <binderpp/ProcessState.h>
#include <binderpp/ServiceCallbacks.h>

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

namespace binderpp {

/// The registry of the context's services: ours, or that of Android 11 to 16. Safe on any thread.
///
/// It stands for whichever manager runs now. When the manager restarts, this process registers its services and
/// callbacks again by itself. A forked child inherits none of them.
///
/// A name has 1 to 127 characters from `A-Z a-z 0-9 _ - . /`. If no manager runs, a method waits three seconds for
/// one, unless it says otherwise, and then gives NAME_NOT_FOUND with the remedy. A Deadline shortens every wait.
class IServiceManager final : public RefBase {
public:
    static constexpr int32_t DUMP_FLAG_PRIORITY_CRITICAL = 1;
    static constexpr int32_t DUMP_FLAG_PRIORITY_HIGH = 2;
    static constexpr int32_t DUMP_FLAG_PRIORITY_NORMAL = 4;
    static constexpr int32_t DUMP_FLAG_PRIORITY_DEFAULT = 8;
    static constexpr int32_t DUMP_FLAG_PRIORITY_ALL = 15;
    static constexpr int32_t DUMP_FLAG_PROTO = 16;

    using LocalRegistrationCallback = binderpp::LocalRegistrationCallback;

    struct ServiceDebugInfo {
        std::string name;
        int32_t pid = 0;  ///< Of the process that registered it.
    };

    /// Registers `service`, in place of what the name had. It is kept alive until it is replaced or unregistered.
    Result<void> addService(std::string_view name, const sp<IBinder>& service, bool allowIsolated = false,
                            int32_t dumpPriority = DUMP_FLAG_PRIORITY_DEFAULT);

    /// Waits up to five seconds for the service. Null if it does not come; any other reason is logged.
    sp<IBinder> getService(std::string_view name);

    /// The same without a wait, for the service or for a manager.
    sp<IBinder> checkService(std::string_view name);

    /// `checkService` with the reason in place of null.
    Result<sp<IBinder>> findService(std::string_view name);

    /// Waits for the service, and for a manager, until `limit` has passed. It wakes on the registration, and so may
    /// start the pool. In a handler or a single-threaded program, where no notification could arrive, it polls.
    Result<sp<IBinder>> waitForService(std::string_view name,
                                       std::chrono::duration<double> limit = std::chrono::duration<double>::max());

    /// In order, the names that the caller may list and whose priority shares a bit with `dumpPriority`.
    Result<std::vector<std::string>> listServices(int32_t dumpPriority = DUMP_FLAG_PRIORITY_ALL);

    /// From Android 12 on.
    Result<std::vector<ServiceDebugInfo>> getServiceDebugInfo();

    /// Whether the policy, or Android's VINTF manifest, declares `INTERFACE/INSTANCE`, running or not.
    Result<bool> isDeclared(std::string_view name);

    /// The `INSTANCE` of each such declaration. From Android 12 on.
    Result<std::vector<std::string>> getDeclaredInstances(std::string_view interface);

    /// Has `callback` called for each registration of `name`, and at once if it is registered already.
    Result<void> registerForNotifications(std::string_view name, const sp<LocalRegistrationCallback>& callback);

    /// A notification that is on its way still arrives.
    Result<void> unregisterForNotifications(std::string_view name, const sp<LocalRegistrationCallback>& callback);

    /// Tells `callback` when `service`, which this process registered as `name`, gains or loses its clients. The
    /// manager counts them every five seconds.
    Result<void> registerClientCallback(std::string_view name, const sp<IBinder>& service,
                                        const sp<ClientCallback>& callback);

    /// Removes a service that this process registered. EX_ILLEGAL_STATE if it has clients.
    Result<void> tryUnregisterService(std::string_view name, const sp<IBinder>& service);

private:
    friend sp<IServiceManager> defaultServiceManager();

    IServiceManager() = default;
};

/// Never null, and makes no call.
sp<IServiceManager> defaultServiceManager();

/// `IServiceManager::waitForService`, cast to `I`. With no limit it waits for ever.
template <class I>
Result<sp<I>> waitForService(std::string_view name,
                             std::chrono::duration<double> limit = std::chrono::duration<double>::max()) {
    const Result<sp<IBinder>> binder = defaultServiceManager()->waitForService(name, limit);
    if (!binder) return binder.error();
    if constexpr (std::same_as<I, IBinder>) {
        return *binder;
    } else {
        return interface_cast<I>(*binder);
    }
}

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/IServiceManager.h>
#endif
