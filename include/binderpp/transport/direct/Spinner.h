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
/// A sleep and its wake-up cost far more than a short call, but a spin that comes to nothing burns the time that the
/// peer may need. So after each such spin it sits out twice as many waits as the last time.
class Spinner {
public:
    /// Whether to spin in the coming wait. Ask once for each wait.
    bool wantsToSpin() {
        if (skips_ == 0) return true;
        --skips_;
        return false;
    }

    /// Waits for `ready` for about `limit`, and returns it. `peerCpu` is where the peer last ran.
    template <class Ready>
    bool spin(Clock::duration limit, uint32_t peerCpu, Ready ready) {
        // A peer on this CPU cannot answer until it gets the CPU.
        const bool paid = peerCpu == currentCpu() ? yieldUntil(limit, ready) : pollUntil(limit, ready);
        if (paid) {
            penalty_ /= 2;
        } else {
            skips_ = penalty_ = std::min(2 * penalty_ + 1, kMaxSkips);
        }
        return paid || ready();
    }

private:
    static constexpr uint32_t kMaxSkips = 255;
    static constexpr int kPollsPerClockRead = 64;

    template <class Ready>
    static bool pollUntil(Clock::duration limit, Ready ready) {
        for (Clock::time_point end{};;) {
            for (int poll = 0; poll < kPollsPerClockRead; ++poll) {
                if (ready()) return true;
                relaxCpu();
            }
            const Clock::time_point now = Clock::now();
            if (end == Clock::time_point{}) end = now + limit;
            if (now >= end) return false;
        }
    }

    template <class Ready>
    static bool yieldUntil(Clock::duration limit, Ready ready) {
        const Clock::time_point end = Clock::now() + limit;
        while (!ready()) {
            ::sched_yield();
            if (Clock::now() >= end) return false;
        }
        return true;
    }

    uint32_t skips_ = 0;
    uint32_t penalty_ = 0;
};

}  // namespace binderpp::detail::direct
