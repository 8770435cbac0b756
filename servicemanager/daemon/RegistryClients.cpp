// The part of the registry that knows whether a service has clients, so that a lazy one can end.

#include <android/os/IClientCallback.h>
#include <binderpp/BpBinder.h>
#include <binderpp/Deadline.h>

#include "daemon/Registry.h"

namespace binderpp::manager {

namespace {

/// For this long after a look-up, the reference may still be on its way, where no count sees it.
constexpr std::chrono::seconds kHandOverTime{1};

/// An unregistration holds a pool thread while it counts, so only a few may run at once.
constexpr size_t kMaxUnregistering = 8;
constexpr size_t kMaxUnregisteringPerUser = 4;

/// Whether more than the `known` hold it. This can wait for the service's process: call it without the lock.
Result<bool> isHeldByOthers(IBinder& service, size_t known = 1) {
    const Deadline deadline(std::chrono::seconds(1));
    return service.remoteBinder()->countHolders().transform([known](size_t holders) { return holders > known; });
}

/// A kernel driver also counts each message that names the object and that its own process is still reading, such as
/// the notification of its registration. Those are gone in a moment.
Result<bool> staysHeldByOthers(IBinder& service, size_t known) {
    Result<bool> held = isHeldByOthers(service, known);
    for (std::chrono::milliseconds pause{1}; held.value_or(false) && pause < kHandOverTime; pause *= 2) {
        std::this_thread::sleep_for(pause);
        held = isHeldByOthers(service, known);
    }
    return held;
}

}  // namespace

Status Registry::watchClients(const Caller& caller, const std::string& name, const sp<IBinder>& binder,
                              const sp<IBinder>& callback) {
    const auto greet = [&] {
        counts_.schedule();
        return services_.at(name).hasClients;
    };
    return listen(clientCallbacks_, caller, name, callback, [&] { return mustOwn(caller, name, binder); }, greet);
}

Status Registry::tryRemove(const Caller& caller, const std::string& name, const sp<IBinder>& binder) {
    std::unique_lock lock(mutex_);
    if (Status status = mustOwn(caller, name, binder); !status.isOk()) return status;
    if (unregistering_.size() >= kMaxUnregistering || unregistering_.count(caller.uid) >= kMaxUnregisteringPerUser) {
        return refusal(Status::EX_ILLEGAL_STATE, "too many services are unregistering at once: try again");
    }

    const Clock::time_point began = Clock::now();
    // A service unregisters from within the callback that says it has no clients, and that message names it too.
    const size_t known = services_.at(name).wasDeserted ? 2 : 1;
    const auto turn = unregistering_.insert(caller.uid);
    lock.unlock();
    const Result<bool> held = staysHeldByOthers(*binder, known);
    lock.lock();
    unregistering_.erase(turn);

    if (Status status = mustOwn(caller, name, binder); !status.isOk()) return status;
    if (!held) {
        return refusal(Status::EX_ILLEGAL_STATE,
                       fmt::format("cannot count the clients of '{}': {}", name, held.error()));
    }
    if (Service& service = services_.at(name); *held || service.handedOut > began - kHandOverTime) {
        setHasClients(name, service, true);  // So that it is told when they have gone, and can try again.
        return refusal(Status::EX_ILLEGAL_STATE, fmt::format("'{}' has clients", name));
    }
    remove(name, binder);
    return OK;
}

bool Registry::countClients() {
    std::set<pid_t> silent;  // A process that is stopped delays the others once, not once for each of its services.
    std::unique_lock lock(mutex_);
    const std::vector<std::string> names = clientCallbacks_.names();
    for (const std::string& name : names) {
        Service* service = living(name);
        if (!service || silent.contains(service->owner.pid)) continue;
        const sp<IBinder> binder = service->binder;
        const pid_t pid = service->owner.pid;
        const Clock::time_point began = Clock::now();
        lock.unlock();
        const Result<bool> held = isHeldByOthers(*binder);
        lock.lock();

        if (!held) silent.insert(pid);
        service = living(name);
        if (!held || !service || service->binder != binder) continue;
        setHasClients(name, *service, *held || service->handedOut > began - kHandOverTime);
    }
    return !names.empty();
}

Status Registry::mustOwn(const Caller& caller, const std::string& name, const sp<IBinder>& binder) {
    const Service* service = living(name);
    if (!service || service->binder != binder || !binder->remoteBinder()) {
        return refusal(Status::EX_ILLEGAL_ARGUMENT, "the object is not registered under that name");
    }
    if (service->owner.isSameProcess(caller)) return OK;
    return refusal(Status::EX_UNSUPPORTED_OPERATION, fmt::format("another process registered '{}'", name));
}

void Registry::handOut(const std::string& name, Service& service, const Caller& receiver) {
    if (service.owner.isSameProcess(receiver)) return;
    service.handedOut = Clock::now();
    if (clientCallbacks_.hasAny(name)) setHasClients(name, service, true);
}

void Registry::setHasClients(const std::string& name, Service& service, bool hasClients) {
    if (std::exchange(service.hasClients, hasClients) == hasClients) return;
    service.wasDeserted = !hasClients;
    clientCallbacks_.updateAll(name);
}

Status Registry::sendClients(const std::string& name, const Listener& listener) {
    const Service& service = services_.at(name);
    const auto callback = interface_cast<android::os::IClientCallback>(listener.callback);
    return callback->onClients(service.binder, service.hasClients).error();
}

}  // namespace binderpp::manager
