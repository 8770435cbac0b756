#pragma once

#include <binderpp/IBinder.h>
#include <binderpp/transport/kernel/SpentReply.h>

#include <mutex>
#include <unordered_map>

namespace binderpp::detail::kernel {

/// Keeps alive the local objects that other processes hold, by id. No id is ever reused, so a weak reference needs no
/// record. Safe on any thread, and it runs no destructor of the user's.
///
/// An object counts once for the driver, and once for each message that is taking it out. The second matters because
/// the sender of a synchronous call reads `Notice::Held` only with the reply, while others may call the object before.
class Exports {
public:
    explicit Exports(SpentReply& spent) : spent_(spent) {}

    /// The caller has begun a use of the SpentReply, and the table keeps one for as long as it has an object.
    void pin(const sp<IBinder>& object) {
        const std::lock_guard lock(mutex_);
        if (entries_.empty()) static_cast<void>(spent_.beginUse());
        Entry& entry = entries_[BinderAccess::id(*object)];
        if (entry.count++ == 0) entry.object = object;
    }

    void hold(uint64_t id) {
        const std::lock_guard lock(mutex_);
        if (const auto entry = entries_.find(id); entry != entries_.end()) ++entry->second.count;
    }

    /// Undoes a `pin` or a `hold`. After the last, the reference passes to the caller.
    sp<IBinder> release(uint64_t id) {
        const std::lock_guard lock(mutex_);
        const auto entry = entries_.find(id);
        if (entry == entries_.end() || --entry->second.count > 0) return nullptr;
        if (entries_.size() == 1) spent_.endUse();
        return std::move(entries_.extract(entry).mapped().object);
    }

    sp<IBinder> find(uint64_t id) {
        const std::lock_guard lock(mutex_);
        const auto entry = entries_.find(id);
        return entry == entries_.end() ? nullptr : entry->second.object;
    }

private:
    struct Entry {
        sp<IBinder> object;
        size_t count = 0;
    };

    SpentReply& spent_;
    std::mutex mutex_;
    std::unordered_map<uint64_t, Entry> entries_;
};

}  // namespace binderpp::detail::kernel
