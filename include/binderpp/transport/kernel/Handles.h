#pragma once

#include <binderpp/transport/Transport.h>
#include <binderpp/transport/kernel/Channel.h>

#include <mutex>
#include <optional>
#include <vector>

namespace binderpp::detail::kernel {

inline constexpr Handle kManagerHandle = 0;

/// This process's references to objects of others, and its watches for their death. Safe on any thread.
///
/// The commands of all threads pass through one queue under the lock, so a release on one thread cannot overtake the
/// retain or the watch on another.
///
/// A call to handle 0 needs no reference, and reaches whichever manager runs. A reference ties the number to one
/// manager, so it is held only for a watch, and dropped at that manager's death to make way for the next.
class Handles {
public:
    explicit Handles(const Device& device) : commands_(device) {}

    /// The message that brought the handle keeps it valid: `flush` before that is freed.
    void retain(Handle handle) {
        const std::lock_guard lock(mutex_);
        if (at(handle).retains++ == 0 && handle != kManagerHandle) commands_.push<Command::Retain>(handle);
    }

    void flush() {
        const std::lock_guard lock(mutex_);
        commands_.flush();
    }

    void release(Handle handle) {
        const std::lock_guard lock(mutex_);
        if (--at(handle).retains > 0) return;
        endWatch(handle);
        at(handle) = {};
        if (handle != kManagerHandle) commands_.push<Command::Release>(handle);
        commands_.flush();
    }

    /// False if the handle is watched already.
    bool watch(Handle handle) {
        const std::lock_guard lock(mutex_);
        Entry& entry = at(handle);
        if (entry.cookie != 0) return false;
        entry.cookie = (++watches_ << 32) | handle;
        if (handle == kManagerHandle) commands_.push<Command::RetainWeak>(handle);
        commands_.push<Command::Watch>(DeathWatch{handle, entry.cookie});
        commands_.flush();
        return true;
    }

    void unwatch(Handle handle) {
        const std::lock_guard lock(mutex_);
        endWatch(handle);
        commands_.flush();
    }

    /// Answers `Notice::Death`. Unless that watch has ended, returns its handle, retained so that the number cannot
    /// pass to a living object before the callbacks have run.
    std::optional<Handle> acceptDeath(uint64_t cookie) {
        const std::lock_guard lock(mutex_);
        const auto handle = static_cast<Handle>(cookie);
        const bool current = at(handle).cookie == cookie;
        commands_.push<Command::DeathDone>(cookie);
        if (current) {
            endWatch(handle);
            at(handle).dead = true;
            ++at(handle).retains;
        }
        commands_.flush();
        return current ? std::optional(handle) : std::nullopt;
    }

    void setDead(Handle handle, bool dead) {
        const std::lock_guard lock(mutex_);
        at(handle).dead = dead;
    }

    bool isDead(Handle handle) {
        const std::lock_guard lock(mutex_);
        return at(handle).dead;
    }

private:
    struct Entry {
        uint64_t cookie = 0;  ///< Of the watch: a serial number above the handle.
        uint32_t retains = 0;
        bool dead = false;
    };

    // The driver gives out the lowest free number, so the table stays dense.
    Entry& at(Handle handle) {
        if (handle >= entries_.size()) entries_.resize(size_t{handle} + 1);
        return entries_[handle];
    }

    void endWatch(Handle handle) {
        const uint64_t cookie = std::exchange(at(handle).cookie, 0);
        if (cookie == 0) return;
        commands_.push<Command::Unwatch>(DeathWatch{handle, cookie});
        if (handle == kManagerHandle) commands_.push<Command::ReleaseWeak>(handle);
    }

    std::mutex mutex_;
    CommandQueue commands_;
    std::vector<Entry> entries_;
    uint64_t watches_ = 0;
};

}  // namespace binderpp::detail::kernel
