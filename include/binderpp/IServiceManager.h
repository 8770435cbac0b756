#pragma once

#include <binderpp/IInterface.h>
#include <binderpp/ServiceCallbacks.h>
#include <binderpp/detail/manager/ServiceWaiter.h>

#include <pthread.h>
#include <chrono>
#include <string>
#include <string_view>
#include <vector>

namespace binderpp {

class IServiceManager;

namespace detail {

/// A process's dealings with the manager. A forked child may find any of its locks held, and starts a new one.
struct ManagerSession {
    explicit ManagerSession(const ManagerSession* parent) : inherited(parent) {}

    ManagerFinder finder;
    Registrations registrations{finder};
    const ManagerSession* const inherited;  ///< Never used again, and never destroyed.
};

extern "C" {
BINDERPP_DETAIL_ANCHOR IServiceManager* binderpp_anchor_manager = nullptr;
BINDERPP_DETAIL_ANCHOR ManagerSession* binderpp_anchor_manager_session = nullptr;
BINDERPP_DETAIL_ANCHOR pthread_once_t binderpp_anchor_manager_once = PTHREAD_ONCE_INIT;
}

}  // namespace detail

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
                            int32_t dumpPriority = DUMP_FLAG_PRIORITY_DEFAULT) {
        if (!service) return detail::failure(UNEXPECTED_NULL, "cannot register null as '{}'", name);
        return session().registrations.add(name, service, allowIsolated, dumpPriority);
    }

    /// Waits up to five seconds for the service. Null if it does not come; any other reason is logged.
    sp<IBinder> getService(std::string_view name) {
        sp<IBinder> service;
        logFailure(wait(name, detail::fromNow(std::chrono::seconds(5)), service));
        return service;
    }

    /// The same without a wait, for the service or for a manager.
    sp<IBinder> checkService(std::string_view name) {
        sp<IBinder> service;
        logFailure(check(name, service));
        return service;
    }

    /// `checkService` with the reason in place of null.
    Result<sp<IBinder>> findService(std::string_view name) {
        sp<IBinder> service;
        const Status status = check(name, service);
        return outcome(name, status, service);
    }

    /// Waits for the service, and for a manager, until `limit` has passed. It wakes on the registration, and so may
    /// start the pool. In a handler or a single-threaded program, where no notification could arrive, it polls.
    Result<sp<IBinder>> waitForService(std::string_view name,
                                       std::chrono::duration<double> limit = std::chrono::duration<double>::max()) {
        sp<IBinder> service;
        const Status status = wait(name, detail::fromNow(limit), service);
        return outcome(name, status, service);
    }

    /// In order, the names that the caller may list and whose priority shares a bit with `dumpPriority`.
    Result<std::vector<std::string>> listServices(int32_t dumpPriority = DUMP_FLAG_PRIORITY_ALL) {
        return ask<std::vector<std::string>>(detail::ManagerMethod::ListServices, dumpPriority);
    }

    /// From Android 12 on.
    Result<std::vector<ServiceDebugInfo>> getServiceDebugInfo() {
        return ask<std::vector<ServiceDebugInfo>>(detail::ManagerMethod::GetServiceDebugInfo);
    }

    /// Whether the policy, or Android's VINTF manifest, declares `INTERFACE/INSTANCE`, running or not.
    Result<bool> isDeclared(std::string_view name) { return ask<bool>(detail::ManagerMethod::IsDeclared, name); }

    /// The `INSTANCE` of each such declaration. From Android 12 on.
    Result<std::vector<std::string>> getDeclaredInstances(std::string_view interface) {
        return ask<std::vector<std::string>>(detail::ManagerMethod::GetDeclaredInstances, interface);
    }

    /// Has `callback` called for each registration of `name`, and at once if it is registered already.
    Result<void> registerForNotifications(std::string_view name, const sp<LocalRegistrationCallback>& callback) {
        if (!callback) return UNEXPECTED_NULL;
        return session().registrations.subscribe(name, callback, detail::ManagerFinder::kPatience);
    }

    /// A notification that is on its way still arrives.
    Result<void> unregisterForNotifications(std::string_view name, const sp<LocalRegistrationCallback>& callback) {
        return session().registrations.unsubscribe(name, callback);
    }

    /// Tells `callback` when `service`, which this process registered as `name`, gains or loses its clients. The
    /// manager counts them every five seconds.
    Result<void> registerClientCallback(std::string_view name, const sp<IBinder>& service,
                                        const sp<ClientCallback>& callback) {
        if (!service || !callback) return UNEXPECTED_NULL;
        return session().registrations.watchClients(name, service, callback);
    }

    /// Removes a service that this process registered. EX_ILLEGAL_STATE if it has clients.
    Result<void> tryUnregisterService(std::string_view name, const sp<IBinder>& service) {
        if (!service) return UNEXPECTED_NULL;
        return session().registrations.tryRemove(name, service);
    }

private:
    friend sp<IServiceManager> defaultServiceManager();

    IServiceManager() = default;

    static detail::ManagerSession& session() { return *detail::binderpp_anchor_manager_session; }

    static Status check(std::string_view name, sp<IBinder>& service) {
        const auto lookUp = [&](const sp<detail::ManagerProxy>& manager) {
            return manager->lookUp(name, false, service);
        };
        return session().finder.with(lookUp, {});
    }

    static Status wait(std::string_view name, detail::Clock::time_point end, sp<IBinder>& service) {
        return sp<detail::ServiceWaiter>::make(session().finder, session().registrations, name)->wait(end, service);
    }

    template <class T, class... Args>
    static Result<T> ask(detail::ManagerMethod method, const Args&... args) {
        Parcel reply;
        const Status status = session().finder.with(
            [&](const sp<detail::ManagerProxy>& manager) { return manager->transact(method, reply, args...); });
        if (!status.isOk()) return status;
        return reply.read<T>();
    }

    static Result<sp<IBinder>> outcome(std::string_view name, const Status& status, const sp<IBinder>& service) {
        if (service) return service;
        return status.isOk() ? detail::serviceAbsent(name) : status;
    }

    static void logFailure(const Status& status) {
        if (!status.isOk()) detail::log(LogLevel::Error, "{}", status);
    }
};

/// Never null, and makes no call.
inline sp<IServiceManager> defaultServiceManager() {
    ::pthread_once(&detail::binderpp_anchor_manager_once, [] {
        const auto startSession = [] {
            detail::binderpp_anchor_manager_session =
                new detail::ManagerSession(detail::binderpp_anchor_manager_session);
        };
        detail::binderpp_anchor_manager = new IServiceManager;  // Its first reference is never dropped.
        startSession();
        ::pthread_atfork(nullptr, nullptr, startSession);
    });
    return detail::shareImmortal(*detail::binderpp_anchor_manager);
}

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
