#pragma once

#include <binderpp/DeathLink.h>

#include <chrono>
#include <mutex>
#include <string>
#include <unordered_map>
#include <vector>

#include "daemon/Listeners.h"
#include "daemon/Policy.h"

namespace binderpp::manager {

/// The services of a context, and the clients that follow them, under a policy. Safe on any thread.
///
/// Nothing waits for a client while the lock is held. It must outlive the thread pool, which runs its death callbacks.
class Registry {
public:
    /// What the registry knows of a service. `binder` is null if there is none.
    struct Record {
        std::string name;
        sp<IBinder> binder;
        pid_t pid = 0;
        int32_t flags = 0;
    };

    explicit Registry(Policy policy);

    /// Applies to requests and notifications from now on. What is registered stays.
    void setPolicy(Policy policy);
    bool permits(Action action, const std::string& name, const Caller& caller);

    void addManager(const sp<IBinder>& manager, int32_t flags);
    Status add(const Caller& caller, const std::string& name, const sp<IBinder>& binder, int32_t flags);
    Result<Record> find(const Caller& caller, const std::string& name);
    /// Sorted by name. With a `mask`, only the services whose flags share a bit with it.
    Result<std::vector<Record>> list(const Caller& caller, std::optional<int32_t> mask);

    Result<bool> isDeclared(const Caller& caller, const std::string& name);
    Result<std::vector<std::string>> declaredInstances(const Caller& caller, const std::string& interface);

    Status subscribe(const Caller& caller, const std::string& name, const sp<IBinder>& callback);
    Status unsubscribe(const std::string& name, const sp<IBinder>& callback);
    Status watchAll(const Caller& caller, const sp<IBinder>& watcher);

    // For lazy services, in RegistryClients.cpp.
    Status watchClients(const Caller& caller, const std::string& name, const sp<IBinder>& binder,
                        const sp<IBinder>& callback);
    Status tryRemove(const Caller& caller, const std::string& name, const sp<IBinder>& binder);

private:
    using Clock = std::chrono::steady_clock;

    struct Service {
        sp<IBinder> binder;
        Caller owner;
        int32_t flags = 0;
        DeathLink death;
        Quota::Ticket ticket;
        bool hasClients = false;   ///< As its client callbacks were last told.
        bool wasDeserted = false;  ///< They were told that its last client has gone, and none has come since.
        Clock::time_point handedOut = Clock::time_point::min();
    };

    static Status refusal(Status::Exception exception, std::string message) {
        return Status::fromExceptionCode(exception, std::move(message));
    }

    /// Adds a listener if `admit`, which runs under the lock, agrees; and then calls `greet`.
    Status listen(Listeners& listeners, const Caller& caller, const std::string& name, const sp<IBinder>& callback,
                  const std::function<Status()>& admit, const std::function<bool()>& greet);
    bool catchUp();
    bool countClients();

    // These need the lock.
    Service* living(const std::string& name);
    Status mayFind(const Caller& caller, const std::string& name);
    Status mustOwn(const Caller& caller, const std::string& name, const sp<IBinder>& binder);
    void remove(const std::string& name, const sp<IBinder>& binder);
    void handOut(const std::string& name, Service& service, const Caller& receiver);
    void setHasClients(const std::string& name, Service& service, bool hasClients);
    Status sendRegistration(const std::string& name, const Listener& listener);
    Status sendClients(const std::string& name, const Listener& listener);
    void tellWatchers(const std::string& name, const Service* added);

    std::mutex mutex_;  // Guards all but the chores.
    Policy policy_;
    Quota serviceQuota_{"services"};
    Quota callbackQuota_{"callbacks"};
    std::unordered_map<std::string, Service> services_;
    Listeners subscribers_;
    Listeners clientCallbacks_;
    Listeners watchers_;
    std::multiset<uid_t> unregistering_;

    Chore retries_{std::chrono::milliseconds(100), [this] { return catchUp(); }};
    Chore counts_{std::chrono::seconds(5), [this] { return countClients(); }};
};

}  // namespace binderpp::manager
