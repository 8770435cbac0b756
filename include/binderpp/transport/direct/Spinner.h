#pragma once

#include <binderpp/Deadline.h>

#include <sched.h>
#include <algorithm>
#include <chrono>
#include <cstdint>

namespace binderpp::detail::direct {

inline uint32_t currentCpu() { return static_cast<uint32_t>(::sched_getcpu()); }

inline void relaxCpu() {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    asm volatile("isb");
#endif
}

/// Decides whether to wait for a peer without sleeping, and does so.
///
/// A sleep and its wake-up cost far more than a short call, but a wait that comes to nothing burns time that the peer
/// may need. So each way of waiting sits out some turns after it has failed.
class Spinner {
public:
    /// Whether to `spin` in the coming wait, for at most `limit`. `peerCpu` is where the peer last ran.
    bool choose(Clock::duration limit, uint32_t peerCpu) {
        limit_ = limit;
        yields_ = peerCpu == currentCpu();  // A peer on this CPU cannot answer until it gets the CPU.
        uint32_t& skips = yields_ ? yieldSkips_ : pollSkips_;
        if (skips == 0) return limit > limit.zero();
        --skips;
        return false;
    }

    template <class Ready>
    void spin(Ready ready) {
        yields_ ? yieldUntil(ready) : pollUntil(ready);
    }

private:
    static constexpr int kPollsPerClockRead = 64;
    static constexpr uint32_t kMaxPollSkips = 255;
    static constexpr int64_t kMaxYieldSkips = 8191;

    /// A failure costs the limit, and doubles the turns to sit out.
    template <class Ready>
    void pollUntil(Ready ready) {
        for (Clock::time_point end = kNever;;) {
            for (int poll = 0; poll < kPollsPerClockRead; ++poll) {
                if (ready()) return void(pollPenalty_ /= 2);
                relaxCpu();
            }
            const Clock::time_point now = Clock::now();
            if (end == kNever) end = now + limit_;
            if (now >= end) return void(pollSkips_ = pollPenalty_ = std::min(2 * pollPenalty_ + 1, kMaxPollSkips));
        }
    }

    /// A failure may have given a third thread a whole time slice, so it sits out a turn for each microsecond lost.
    template <class Ready>
    void yieldUntil(Ready ready) {
        for (const Clock::time_point start = Clock::now(); !ready();) {
            ::sched_yield();
            const Clock::duration spent = Clock::now() - start;
            if (spent < limit_) continue;
            yieldSkips_ =
                static_cast<uint32_t>(std::min<int64_t>(spent / std::chrono::microseconds(1), kMaxYieldSkips));
            return;
        }
    }

    Clock::duration limit_{};
    bool yields_ = false;
    uint32_t pollSkips_ = 0;
    uint32_t pollPenalty_ = 0;
    uint32_t yieldSkips_ = 0;
};

}  // namespace binderpp::detail::direct
