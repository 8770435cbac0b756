#pragma once

#include <binderpp/DeathLink.h>

#include <functional>
#include <map>
#include <set>
#include <string>
#include <unordered_map>

#include "daemon/Chore.h"
#include "daemon/Quota.h"

namespace binderpp::manager {

/// A client's callback.
struct Listener {
    sp<IBinder> callback;
    Caller owner;
    DeathLink death;
    Quota::Ticket ticket;
};

/// Callbacks of one kind, by the name that they listen to. Not synchronised.
///
/// They are called oneway, which never waits. A client that is too slow to take a call is marked as behind, and is
/// later sent the state as it is by then. So it misses no outcome, holds up nobody, and has the manager queue nothing.
class Listeners {
public:
    using Send = std::function<Status(const std::string& name, const Listener& listener)>;

    /// `sendState` brings a listener up to date. `retries` must call `catchUp`.
    Listeners(Send sendState, Chore& retries) : sendState_(std::move(sendState)), retries_(retries) {}

    bool contains(const std::string& name, const sp<IBinder>& callback) const;
    bool hasAny(const std::string& name) const { return byName_.contains(name); }
    std::vector<std::string> names() const;

    void add(const std::string& name, Listener listener);
    bool remove(const std::string& name, const sp<IBinder>& callback);
    void removeAll(const std::string& name);

    void update(const std::string& name, const sp<IBinder>& callback);
    void updateAll(const std::string& name) { sendAll(name, sendState_); }
    void sendAll(const std::string& name, const Send& send);

    /// Tries again with those that are behind, and returns whether any still is.
    bool catchUp();

private:
    void deliver(const std::string& name, const Listener& listener, const Send& send);

    const Send sendState_;
    Chore& retries_;
    std::unordered_map<std::string, std::map<sp<IBinder>, Listener>> byName_;
    std::set<std::pair<std::string, sp<IBinder>>> behind_;
};

}  // namespace binderpp::manager
