#pragma once

#include <binderpp/transport/Transport.h>
#include <binderpp/transport/direct/Protocol.h>

#include <optional>
#include <unordered_map>

namespace binderpp::detail::direct {

/// The secrets of local objects that have outlived a holder, and that only this process holds now. Needs Core's lock.
///
/// That holder may have passed a reference on, as a manager does all the time, and its hang-up may be read before the
/// receiver's Acquire. The object is still there, so the reference should work. Nothing here keeps an object alive.
class Orphans {
public:
    explicit Orphans(KeyedHash hash) : objects_(0, hash) {}

    void add(const sp<BBinder>& object, const Secret& secret) {
        if (secrets_.size() >= sweepAt_) sweep();
        secrets_[BinderAccess::id(*object)] = secret;
        objects_[secret] = object;
    }

    /// Null if there is none. The caller must keep it, since to drop it under the lock could run its destructor.
    sp<BBinder> find(const Secret& secret) const {
        const auto found = objects_.find(secret);
        return found == objects_.end() ? nullptr : found->second.promote();
    }

    /// Forgets `object`, and returns the secret that it had.
    std::optional<Secret> take(const BBinder& object) {
        const auto node = secrets_.extract(BinderAccess::id(object));
        if (!node) return std::nullopt;
        objects_.erase(node.mapped());
        return node.mapped();
    }

private:
    static constexpr size_t kFirstSweep = 64;

    void sweep() {
        std::erase_if(objects_, [](const auto& entry) { return entry.second.expired(); });
        std::erase_if(secrets_, [this](const auto& entry) { return !objects_.contains(entry.second); });
        sweepAt_ = kFirstSweep + 2 * secrets_.size();
    }

    std::unordered_map<Secret, wp<BBinder>, KeyedHash> objects_;
    std::unordered_map<uint64_t, Secret> secrets_;  // By the object's id.
    size_t sweepAt_ = kFirstSweep;
};

}  // namespace binderpp::detail::direct
