#include "daemon/Listeners.h"

namespace binderpp::manager {

namespace {

bool isWorthRetrying(const Status& status) {
    return status == BUFFER_FULL || status == NO_DESCRIPTORS || status == FAILED_TRANSACTION || status == WOULD_BLOCK;
}

}  // namespace

bool Listeners::contains(const std::string& name, const sp<IBinder>& callback) const {
    const auto found = byName_.find(name);
    return found != byName_.end() && found->second.contains(callback);
}

std::vector<std::string> Listeners::names() const {
    std::vector<std::string> all;
    all.reserve(byName_.size());
    for (const auto& entry : byName_) all.push_back(entry.first);
    return all;
}

void Listeners::add(const std::string& name, Listener listener) {
    const sp<IBinder> callback = listener.callback;
    byName_[name].emplace(callback, std::move(listener));
}

bool Listeners::remove(const std::string& name, const sp<IBinder>& callback) {
    const auto found = byName_.find(name);
    if (found == byName_.end() || found->second.erase(callback) == 0) return false;
    if (found->second.empty()) byName_.erase(found);
    behind_.erase({name, callback});
    return true;
}

void Listeners::removeAll(const std::string& name) {
    const auto node = byName_.extract(name);
    if (!node) return;
    for (const auto& entry : node.mapped()) behind_.erase({name, entry.first});
}

void Listeners::update(const std::string& name, const sp<IBinder>& callback) {
    deliver(name, byName_.at(name).at(callback), sendState_);
}

void Listeners::sendAll(const std::string& name, const Send& send) {
    const auto found = byName_.find(name);
    if (found == byName_.end()) return;
    for (const auto& entry : found->second) deliver(name, entry.second, send);
}

void Listeners::deliver(const std::string& name, const Listener& listener, const Send& send) {
    if (behind_.contains({name, listener.callback}) || !isWorthRetrying(send(name, listener))) return;
    behind_.emplace(name, listener.callback);
    retries_.schedule();
}

bool Listeners::catchUp() {
    std::set<pid_t> stillSlow;
    std::erase_if(behind_, [&](const auto& key) {
        const Listener& listener = byName_.at(key.first).at(key.second);
        if (stillSlow.contains(listener.owner.pid)) return false;
        if (!isWorthRetrying(sendState_(key.first, listener))) return true;
        stillSlow.insert(listener.owner.pid);
        return false;
    });
    return !behind_.empty();
}

}  // namespace binderpp::manager
