#pragma once

#include <binderpp/DeathLink.h>
#include <binderpp/ServiceCallbacks.h>
#include <binderpp/detail/Thread.h>
#include <binderpp/detail/manager/ManagerFinder.h>

#include <condition_variable>
#include <map>
#include <mutex>
#include <vector>

namespace binderpp::detail {

/// What this process has asked the manager to remember. It is kept here too, so that a manager which restarts can be
/// told again. Safe on any thread, and never destroyed.
class Registrations {
public:
    explicit Registrations(ManagerFinder& finder) : finder_(finder) {}

    /// Also links to the manager's death, which starts the pool unless the program is single-threaded.
    bool canBeNotified() {
        if (binderpp_anchor_thread.serving || binderpp_anchor_thread.callDepth > 0) return false;
        const auto nothing = [](const sp<ManagerProxy>&) { return OK; };
        return change(nothing, {}).isOk() && ProcessState::self()->isThreadPoolStarted();
    }

    Status add(std::string_view name, const sp<IBinder>& binder, bool allowIsolated, int32_t dumpPriority) {
        Entry entry{.service = binder, .allowIsolated = allowIsolated, .dumpPriority = dumpPriority};
        return change([&](const sp<ManagerProxy>& manager) { return keep(manager, {std::string(name), {}}, entry); });
    }

    Status watchClients(std::string_view name, const sp<IBinder>& binder, const sp<IBinder>& callback) {
        return change([&](const sp<ManagerProxy>& manager) {
            Status status = manager->send(ManagerMethod::RegisterClientCallback, name, binder, callback);
            const auto entry = entries_.find({std::string(name), {}});
            if (status.isOk() && entry != entries_.end()) entry->second.clientCallbacks.push_back(callback);
            return status;
        });
    }

    Status tryRemove(std::string_view name, const sp<IBinder>& binder) {
        Entry removed;
        return change([&](const sp<ManagerProxy>& manager) {
            Status status = manager->send(ManagerMethod::TryUnregisterService, name, binder);
            if (status.isOk()) removed = drop(manager.get(), {std::string(name), {}});
            return status;
        });
    }

    Status subscribe(std::string_view name, const sp<IBinder>& callback, Clock::duration patience) {
        const Key key{name, callback};
        Entry entry;
        return change([&](const sp<ManagerProxy>& manager) { return keep(manager, key, entry); }, patience);
    }

    /// It needs no manager: one that starts later never hears of the subscription.
    Status unsubscribe(std::string_view name, const sp<IBinder>& callback) {
        const Turn turn(*this);
        if (!turn) return TIMED_OUT;
        const auto entry = entries_.find({std::string(name), callback});
        if (!callback || entry == entries_.end()) {
            return failure(NAME_NOT_FOUND, "the callback is not registered for notifications about '{}'", name);
        }
        const sp<ManagerProxy> manager = entry->second.toldTo;
        entries_.erase(entry);
        const Status status = manager->send(ManagerMethod::UnregisterForNotifications, name, callback);
        return status == DEAD_OBJECT ? OK : status;
    }

private:
    /// A name and the callback that subscribes to it; or a name and null, for a service.
    using Key = std::pair<std::string, sp<IBinder>>;

    struct Entry {
        sp<IBinder> service;
        bool allowIsolated = false;
        int32_t dumpPriority = 0;
        std::vector<sp<IBinder>> clientCallbacks{};
        sp<ManagerProxy> toldTo{};
    };

    /// The right to change the entries. It is held across the call that tells the manager, so that both see changes in
    /// one order; and unlike a mutex, it honours the Deadline. No object of the user's may die while it is held.
    class Turn {
    public:
        explicit Turn(Registrations& owner) : owner_(owner) {
            std::unique_lock lock(owner_.mutex_);
            held_ = owner_.turnEnded_.wait_until(lock, binderpp_anchor_deadline, [&] { return !owner.turnTaken_; });
            owner_.turnTaken_ = true;
        }
        Turn(const Turn&) = delete;
        Turn& operator=(const Turn&) = delete;
        ~Turn() {
            const std::lock_guard lock(owner_.mutex_);
            if (held_) owner_.turnTaken_ = false;
            owner_.turnEnded_.notify_all();
        }
        explicit operator bool() const { return held_; }

    private:
        Registrations& owner_;
        bool held_ = false;
    };

    /// Subscribes to each name that this process added, to learn when another process takes it over.
    struct ReplacementWatch final : LocalRegistrationCallback {
        explicit ReplacementWatch(Registrations& registrations) : owner(registrations) {}
        void onServiceRegistration(const std::string& name, const sp<IBinder>& service) override {
            // To wait for the turn with our own object in hand would make a driver count us as its client, and the
            // turn may belong to the very call that asks to unregister it.
            if (!service->localBinder()) owner.dropIfReplaced({name, {}}, service);
        }
        Registrations& owner;
    };

    template <class Change>
    Status change(const Change& apply, Clock::duration patience = ManagerFinder::kPatience) {
        const auto inTurn = [&](const sp<ManagerProxy>& manager) -> Status {
            const Turn turn(*this);
            if (!turn) return TIMED_OUT;
            watchForDeath(manager);
            return apply(manager);
        };
        return finder_.with(inTurn, patience);
    }

    /// Tells the manager, and on success swaps `entry` with what `key` had before.
    Status keep(const sp<ManagerProxy>& manager, const Key& key, Entry& entry) {
        Status status = tell(manager, key, entry);
        if (!status.isOk()) return status;
        Entry& kept = entries_[key];
        if (kept.service == entry.service) entry.clientCallbacks.swap(kept.clientCallbacks);
        std::swap(kept, entry);
        return OK;
    }

    Status tell(const sp<ManagerProxy>& manager, const Key& key, Entry& entry) {
        const std::string_view name = key.first;
        Status status = key.second ? manager->send(ManagerMethod::RegisterForNotifications, name, key.second)
                                   : manager->send(ManagerMethod::AddService, name, entry.service, entry.allowIsolated,
                                                   entry.dumpPriority);
        if (!status.isOk()) return status;
        entry.toldTo = manager;
        if (key.second) return OK;

        // The service is registered, whatever becomes of these.
        static_cast<void>(manager->send(ManagerMethod::RegisterForNotifications, name, replacementWatch_));
        for (const sp<IBinder>& callback : entry.clientCallbacks) {
            static_cast<void>(manager->send(ManagerMethod::RegisterClientCallback, name, entry.service, callback));
        }
        return OK;
    }

    /// Forgets an entry, and returns it to be destroyed after the turn. `manager` is null if it never knew of it.
    Entry drop(const ManagerProxy* manager, const Key& key) {
        auto node = entries_.extract(key);
        if (!node) return {};
        const std::string_view name = key.first;
        if (manager)
            static_cast<void>(manager->send(ManagerMethod::UnregisterForNotifications, name, replacementWatch_));
        return std::move(node.mapped());
    }

    void dropIfReplaced(const Key& key, const sp<IBinder>& announced) {
        Entry replaced;
        const Turn turn(*this);
        const auto entry = turn ? entries_.find(key) : entries_.end();
        if (entry == entries_.end() || entry->second.service == announced) return;
        // The notification may be older than our own registration, so ask.
        const sp<ManagerProxy> manager = entry->second.toldTo;
        sp<IBinder> now;
        if (manager->lookUp(key.first, false, now).transactionError() != OK || now == entry->second.service) return;
        replaced = drop(manager.get(), key);
    }

    void watchForDeath(const sp<ManagerProxy>& manager) {
        if (watched_ == manager) return;
        // The new link replaces one whose notice may not have come yet.
        if (std::exchange(watched_, manager)) startRenewal();
        deathLink_ = onDeath(manager->binder, [this, manager] {
            finder_.forget(manager);
            startRenewal();
        });
    }

    /// Nothing announces a new manager, so a thread looks for one. It runs none of the user's callbacks.
    void startRenewal() {
        const std::lock_guard lock(mutex_);
        if (renewalsWanted_++ > 0) return;
        const Status started = startThread(allSignals(), [this] { renewUntilDone(); });
        if (started.isOk()) return;
        renewalsWanted_ = 0;
        log(LogLevel::Error, "services will not register again with the next manager: {}", started);
    }

    void renewUntilDone() {
        nameThisThread("binder:renew");
        std::unique_lock lock(mutex_);
        while (const size_t wanted = renewalsWanted_) {
            lock.unlock();
            for (Backoff backoff; !renewAll();) backoff.sleep();
            lock.lock();
            renewalsWanted_ -= wanted;
        }
    }

    bool renewAll() {
        std::vector<Key> keys;
        if (const Turn turn(*this); turn) {
            for (const auto& entry : entries_) keys.push_back(entry.first);
        }
        for (const Key& key : keys) {
            Entry lost;
            if (!change([&](const sp<ManagerProxy>& manager) { return renew(manager, key, lost); }, {}).isOk()) {
                return false;
            }
        }
        return true;
    }

    /// Fails only if it is worth another try.
    Status renew(const sp<ManagerProxy>& manager, const Key& key, Entry& lost) {
        const auto found = entries_.find(key);
        if (found == entries_.end() || found->second.toldTo == manager) return OK;
        Entry& entry = found->second;

        // Whoever registered the name with the new manager did so after us, and keeps it.
        sp<IBinder> rival;
        Status status = entry.service ? manager->lookUp(key.first, false, rival) : OK;
        if (status.transactionError() != OK) return status;
        if (entry.service && (!entry.service->isBinderAlive() || (rival && rival != entry.service))) {
            lost = drop(nullptr, key);
            return OK;
        }

        status = tell(manager, key, entry);
        if (status.isOk() || status.transactionError() != OK) return status;
        log(LogLevel::Error, "the service manager restarted, and the new one refuses '{}': {}", key.first, status);
        lost = drop(nullptr, key);
        return OK;
    }

    ManagerFinder& finder_;
    const sp<IBinder> replacementWatch_ = sp<ReplacementWatch>::make(*this);

    // The turn guards these.
    std::map<Key, Entry> entries_;
    sp<ManagerProxy> watched_;
    DeathLink deathLink_;

    std::mutex mutex_;  // Guards the rest.
    std::condition_variable turnEnded_;
    bool turnTaken_ = false;
    size_t renewalsWanted_ = 0;  // The thread runs while this is not 0.
};

}  // namespace binderpp::detail
