#include "daemon/Registry.h"

#include <android/os/IServiceCallback.h>
#include <binderpp/detail/manager/Dialects.h>
#include <binderpp/registry/IWatcher.h>

#include <algorithm>

namespace binderpp::manager {

namespace {

/// The name under which those listen who follow every name.
const std::string kEveryName = "*";

Status checkName(const std::string& name) {
    if (isValidName(name)) return OK;
    return Status::fromExceptionCode(Status::EX_ILLEGAL_ARGUMENT, fmt::format("invalid service name: {}", kNameRule));
}

Status checkRemote(const sp<IBinder>& binder) {
    if (binder->remoteBinder() && binder->isBinderAlive()) return OK;
    return Status::fromExceptionCode(Status::EX_ILLEGAL_ARGUMENT, "the object is dead, or is the manager's own");
}

sp<registry::IWatcher> asWatcher(const Listener& listener) {
    return interface_cast<registry::IWatcher>(listener.callback);
}

}  // namespace

Registry::Registry(Policy policy)
    : policy_(std::move(policy)),
      subscribers_(std::bind_front(&Registry::sendRegistration, this), retries_),
      clientCallbacks_(std::bind_front(&Registry::sendClients, this), retries_),
      watchers_([](const std::string&, const Listener& watcher) { return asWatcher(watcher)->onEventsLost().error(); },
                retries_) {}

void Registry::setPolicy(Policy policy) {
    const std::lock_guard lock(mutex_);
    policy_ = std::move(policy);
}

bool Registry::permits(Action action, const std::string& name, const Caller& caller) {
    const std::lock_guard lock(mutex_);
    return isValidName(name) && !policy_.denial(action, name, caller);
}

void Registry::addManager(const sp<IBinder>& manager, int32_t flags) {
    const std::lock_guard lock(mutex_);
    services_.emplace(detail::kManagerName, Service{manager, {::getpid(), ::geteuid()}, flags});
}

Status Registry::add(const Caller& caller, const std::string& name, const sp<IBinder>& binder, int32_t flags) {
    if (Status status = checkName(name); !status.isOk()) return status;
    // Linked before the lock is taken, because the callback may run at once. `checkRemote` sees such a death.
    DeathLink death = onDeath(binder, [this, name, binder] {
        const std::lock_guard lock(mutex_);
        remove(name, binder);
    });

    const std::lock_guard lock(mutex_);
    if (Status status = policy_.check(Action::Add, name, caller); !status.isOk()) return status;
    if (Status status = checkRemote(binder); !status.isOk()) return status;
    if (name == detail::kManagerName) return refusal(Status::EX_SECURITY, "the name 'manager' is the manager's own");
    if (binder->getStability() == Stability::Vintf && !policy_.declared.contains(name)) {
        return refusal(Status::EX_ILLEGAL_ARGUMENT,
                       fmt::format("'{}' is VINTF-stable, so the policy must list it under `declared`", name));
    }
    Service* old = living(name);
    if (old && old->owner.uid != caller.uid) {
        return refusal(Status::EX_SECURITY,
                       fmt::format("uid {} may not replace '{}', because of the rule that a living service belongs to "
                                   "the user who added it, uid {}",
                                   caller.uid, name, old->owner.uid));
    }
    Result<Quota::Ticket> ticket =
        old && old->owner.isSameProcess(caller) ? std::move(old->ticket) : serviceQuota_.take(caller, policy_.services);
    if (!ticket) return ticket.error();

    const std::optional<Caller> displaced = old ? std::optional(old->owner) : std::nullopt;
    const bool same = old && old->binder == binder;
    if (!same) clientCallbacks_.removeAll(name);
    Service service{binder, caller, flags, std::move(death), *std::move(ticket), same && old->hasClients};
    const Service& added = services_.insert_or_assign(name, std::move(service)).first->second;

    // The process that loses the name hears of it whatever the policy says, so that it can let go of its object.
    subscribers_.sendAll(name, [&](const std::string&, const Listener& listener) {
        if (!displaced || !displaced->isSameProcess(listener.owner)) return sendRegistration(name, listener);
        return interface_cast<android::os::IServiceCallback>(listener.callback)->onRegistration(name, binder).error();
    });
    tellWatchers(name, &added);
    return OK;
}

Result<Registry::Record> Registry::find(const Caller& caller, const std::string& name) {
    if (!isValidName(name)) return Record{};
    const std::lock_guard lock(mutex_);
    if (Status status = mayFind(caller, name); !status.isOk()) return status;
    Service* service = living(name);
    if (!service) return Record{};
    handOut(name, *service, caller);
    return Record{name, service->binder, service->owner.pid, service->flags};
}

Result<std::vector<Registry::Record>> Registry::list(const Caller& caller, std::optional<int32_t> mask) {
    std::vector<Record> records;
    {
        const std::lock_guard lock(mutex_);
        bool anyVisible = false;
        for (const auto& [name, service] : services_) {
            if (policy_.denial(Action::List, name, caller)) continue;
            anyVisible = true;
            if (mask && !(service.flags & *mask)) continue;
            if (service.binder->isBinderAlive()) records.push_back({name, nullptr, service.owner.pid, service.flags});
        }
        if (!anyVisible) return policy_.check(Action::List, std::string(detail::kManagerName), caller);
    }
    std::ranges::sort(records, {}, &Record::name);
    return records;
}

Result<bool> Registry::isDeclared(const Caller& caller, const std::string& name) {
    if (!isValidName(name)) return false;
    const std::lock_guard lock(mutex_);
    if (Status status = mayFind(caller, name); !status.isOk()) return status;
    return policy_.declared.contains(name);
}

Result<std::vector<std::string>> Registry::declaredInstances(const Caller& caller, const std::string& interface) {
    const std::string prefix = interface + '/';
    std::vector<std::string> instances;
    Status denied;
    const std::lock_guard lock(mutex_);
    for (auto name = policy_.declared.lower_bound(prefix); name != policy_.declared.end() && name->starts_with(prefix);
         ++name) {
        if (Status status = mayFind(caller, *name); status.isOk()) {
            instances.push_back(name->substr(prefix.size()));
        } else {
            denied = std::move(status);
        }
    }
    if (instances.empty() && !denied.isOk()) return denied;
    return instances;
}

Status Registry::subscribe(const Caller& caller, const std::string& name, const sp<IBinder>& callback) {
    if (Status status = checkName(name); !status.isOk()) return status;
    return listen(subscribers_, caller, name, callback, [&] { return mayFind(caller, name); }, [] { return true; });
}

Status Registry::unsubscribe(const std::string& name, const sp<IBinder>& callback) {
    const std::lock_guard lock(mutex_);
    if (subscribers_.remove(name, callback)) return OK;
    return refusal(Status::EX_ILLEGAL_STATE, "the callback is not registered for notifications about that name");
}

Status Registry::watchAll(const Caller& caller, const sp<IBinder>& watcher) {
    return listen(watchers_, caller, kEveryName, watcher, Status::ok, [] { return false; });
}

Status Registry::listen(Listeners& listeners, const Caller& caller, const std::string& name,
                        const sp<IBinder>& callback, const std::function<Status()>& admit,
                        const std::function<bool()>& greet) {
    DeathLink death = onDeath(callback, [this, &listeners, name, callback] {
        const std::lock_guard lock(mutex_);
        listeners.remove(name, callback);
    });

    const std::lock_guard lock(mutex_);
    if (Status status = admit(); !status.isOk()) return status;
    if (Status status = checkRemote(callback); !status.isOk()) return status;
    if (!listeners.contains(name, callback)) {
        Result<Quota::Ticket> ticket = callbackQuota_.take(caller, policy_.callbacks);
        if (!ticket) return ticket.error();
        listeners.add(name, {callback, caller, std::move(death), *std::move(ticket)});
    }
    if (greet()) listeners.update(name, callback);
    return OK;
}

bool Registry::catchUp() {
    const std::lock_guard lock(mutex_);
    bool behind = false;
    for (Listeners* listeners : {&subscribers_, &clientCallbacks_, &watchers_}) behind = listeners->catchUp() || behind;
    return behind;
}

Registry::Service* Registry::living(const std::string& name) {
    const auto found = services_.find(name);
    return found != services_.end() && found->second.binder->isBinderAlive() ? &found->second : nullptr;
}

Status Registry::mayFind(const Caller& caller, const std::string& name) {
    if (name == detail::kManagerName) return OK;  // The caller has it already, and learns the dialect by asking.
    const Service* service = living(name);
    return service && service->owner.isSameProcess(caller) ? OK : policy_.check(Action::Find, name, caller);
}

void Registry::remove(const std::string& name, const sp<IBinder>& binder) {
    const auto found = services_.find(name);
    if (found == services_.end() || found->second.binder != binder) return;
    services_.erase(found);
    clientCallbacks_.removeAll(name);
    tellWatchers(name, nullptr);
}

Status Registry::sendRegistration(const std::string& name, const Listener& listener) {
    Service* service = living(name);
    if (!service || !mayFind(listener.owner, name).isOk()) return OK;
    handOut(name, *service, listener.owner);
    const auto callback = interface_cast<android::os::IServiceCallback>(listener.callback);
    return callback->onRegistration(name, service->binder).error();
}

void Registry::tellWatchers(const std::string& name, const Service* added) {
    watchers_.sendAll(kEveryName, [&](const std::string&, const Listener& listener) -> Status {
        if (policy_.denial(Action::List, name, listener.owner)) return OK;
        const sp<registry::IWatcher> watcher = asWatcher(listener);
        return (added ? watcher->onAdded(name, added->owner.pid) : watcher->onRemoved(name)).error();
    });
}

}  // namespace binderpp::manager
