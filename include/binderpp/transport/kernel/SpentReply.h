#pragma once

#include <binderpp/transport/kernel/Protocol.h>

#include <atomic>

namespace binderpp::detail::kernel {

/// Saves a plain client the system call that frees a reply. Safe on any thread.
///
/// While a process has no object out and no call under way, nothing can arrive in its receive area. So a reply of plain
/// bytes may stay there, to be freed by the next call of any thread before that call can need the room.
class SpentReply {
public:
    /// False if the buffer must be freed now.
    bool leave(Address buffer) {
        uint64_t idle = 0;
        return state_.compare_exchange_strong(idle, buffer);
    }

    /// Something may arrive from now until `endUse`. Returns the buffer to free first, or 0.
    [[nodiscard]] Address beginUse() {
        uint64_t seen = state_.load(std::memory_order_relaxed);
        while (!state_.compare_exchange_weak(seen, isCount(seen) ? seen + 2 : 1)) continue;
        return isCount(seen) ? 0 : seen;
    }

    void endUse() {
        uint64_t seen = state_.load(std::memory_order_relaxed);
        while (!state_.compare_exchange_weak(seen, seen == 1 ? 0 : seen - 2)) continue;
    }

private:
    static bool isCount(uint64_t state) { return state & 1; }

    std::atomic<uint64_t> state_ = 0;  // 0, or a buffer's address, which is even, or twice the uses less one.
};

}  // namespace binderpp::detail::kernel
