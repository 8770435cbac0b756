#pragma once

#include <binderpp/Deadline.h>
#include <binderpp/transport/direct/Cpu.h>

#include <sched.h>
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <utility>

namespace binderpp::detail::direct {

/// A pause before the first look at what a peer is about to write. A look that comes too early takes the cache line
/// from the writer, and the line then crosses between the cores twice more. So this learns how long the peer takes.
class HoldOff {
public:
    /// In turns of relaxCpu: about a microsecond.
    static constexpr uint32_t kLongest = 64;

    explicit HoldOff(uint32_t shortest = 0) : least_(shortest * kStepsPerTurn), steps_(least_) {}

    uint32_t turns() const { return steps_ / kStepsPerTurn; }

    /// The peer wrote `misses` looks after the pause. A wait that no pause could have covered asks for none.
    void learn(uint32_t misses) {
        if (misses > 0 && turns() + misses <= kLongest) {
            steps_ += 2;  // Two hits undo it. More would let the pauses of two peers drive each other up.
        } else if (steps_ > least_) {
            --steps_;
        }
    }

private:
    static constexpr uint32_t kStepsPerTurn = 8;

    uint32_t least_;
    uint32_t steps_;
};

/// Decides whether to wait for a peer without sleeping, and does so.
///
/// A sleep and its wake-up cost far more than a short call, but a wait that comes to nothing burns time that the peer
/// may need. So each way of waiting sits out some waits after it has failed, and twice as many after the next failure.
class Spinner {
public:
    Spinner() = default;
    explicit Spinner(HoldOff holdOff) : holdOff_(holdOff) {}

    /// Whether to `spin` in the coming wait, for at most `limit`. `peerCpu` is where the peer last ran.
    bool choose(Clock::duration limit, uint32_t peerCpu) {
        limit_ = limit;
        yields_ = peerCpu == currentCpu();  // A peer on this CPU cannot answer until it gets the CPU.
        return limit > limit.zero() && (yields_ ? !waitsAreRare() && !yielding_.sitsOut() : !polling_.sitsOut());
    }

    template <class Ready>
    void spin(Ready ready) {
        yields_ ? yieldUntil(ready) : pollUntil(ready);
    }

private:
    static constexpr uint32_t kPollsPerClockRead = 64;
    static constexpr uint32_t kMaxPenalty = 255;
    static constexpr std::chrono::microseconds kLongestSlice{8191};

    class Penalty {
    public:
        bool sitsOut() {
            if (skips_ == 0) return false;
            --skips_;
            return true;
        }
        void ease() { waits_ /= 2; }
        void raise(uint32_t extra = 0) {
            waits_ = std::min(2 * waits_ + 1, kMaxPenalty);
            skips_ = waits_ + extra;
        }

    private:
        uint32_t waits_ = 0;
        uint32_t skips_ = 0;
    };

    /// A yield then saves next to nothing, and one that fails delays the peer.
    bool waitsAreRare() {
        const Clock::time_point before = std::exchange(lastChanceToYield_, Clock::now());
        return (lastChanceToYield_ - before) / 10 > limit_;
    }

    template <class Ready>
    void pollUntil(Ready ready) {
        for (uint32_t turn = holdOff_.turns(); turn > 0; --turn) relaxCpu();
        uint32_t misses = 0;
        for (Clock::time_point end = kNever; !ready(); relaxCpu()) {
            if (++misses % kPollsPerClockRead != 0) continue;
            const Clock::time_point now = Clock::now();
            if (end == kNever) end = now + limit_;
            if (now >= end) return polling_.raise();
        }
        polling_.ease();
        holdOff_.learn(misses);
    }

    /// A failure may have given a third thread a whole time slice, so it costs one more wait for each microsecond lost.
    template <class Ready>
    void yieldUntil(Ready ready) {
        using std::chrono::microseconds;
        for (const Clock::time_point start = Clock::now(); !ready();) {
            ::sched_yield();
            const Clock::duration spent = Clock::now() - start;
            if (spent < limit_) continue;
            const auto lost = std::min(std::chrono::duration_cast<microseconds>(spent), kLongestSlice);
            return yielding_.raise(static_cast<uint32_t>(lost.count()));
        }
        yielding_.ease();
    }

    HoldOff holdOff_;
    Penalty polling_;
    Penalty yielding_;
    Clock::duration limit_{};
    Clock::time_point lastChanceToYield_;
    bool yields_ = false;
};

}  // namespace binderpp::detail::direct
