#pragma once

#include <binderpp/transport/direct/Poller.h>
#include <binderpp/transport/direct/State.h>

#include <atomic>

namespace binderpp::detail::direct {

/// Something that runs the user's code, and so needs a pool thread or the thread that polls. One field is set.
struct Work {
    std::shared_ptr<CalleeLane> call{};
    Export* oneways = nullptr;  ///< With a hold.
    Import* death = nullptr;    ///< With a hold.
    sp<BBinder> released{};
};

/// The work that waits for a thread, and the count of threads that wait for work. Needs Core's lock.
class WorkQueue {
public:
    WorkQueue(Poller& poller, TransportHost& host) : poller_(poller), host_(host) {}

    /// These two need no lock.
    bool hasWork() const { return hasWork_.load(std::memory_order_relaxed); }
    bool isStopped() const { return stopped_.load(std::memory_order_relaxed); }

    size_t size() const { return queue_.size(); }

    /// Wakes nobody: the thread that pushes often takes the work itself before it unlocks.
    void push(Work work) {
        queue_.push(std::move(work));
        hasWork_.store(true, std::memory_order_relaxed);
    }

    Work pop() {
        Work work = queue_.pop();
        hasWork_.store(!queue_.empty(), std::memory_order_relaxed);
        stuck_ = false;
        return work;
    }

    /// Sees to it that a thread is on its way if there is work. That thread does the same for what it leaves.
    void summon() {
        if (isStopped() ? sleepers_ == 0 : queue_.empty()) return;
        if (signalled_ || starting_) return;
        if (sleepers_ > 0 || polled_) {
            signalled_ = true;
            poller_.signalWork();
        } else if (spawned_ < maxThreads_ && host_.spawnThread()) {
            starting_ = true;
            ++spawned_;
        } else if (servers_ > 0) {
            poller_.requestTick();
        }
    }

    void threadArrives(bool spawned) {
        ++servers_;
        if (spawned) starting_ = false;
    }
    void threadSleeps() { ++sleepers_; }
    void threadWakes() {
        --sleepers_;
        signalled_ = false;
    }

    void setMaxThreads(size_t count) { maxThreads_ = count; }
    void setPolled() { polled_ = true; }
    void pollerLeaves() {
        poller_.clearWork();
        signalled_ = false;
    }

    void stop() { stopped_ = true; }

    /// Reports starvation if nothing was taken for a whole tick.
    void tick() {
        static_assert(Poller::kTickTime >= TransportHost::kStarvationTime);
        const bool waiting = !queue_.empty() && sleepers_ == 0 && !starting_ && !isStopped();
        if (std::exchange(stuck_, waiting) && waiting) host_.poolStarved();
    }

private:
    Poller& poller_;
    TransportHost& host_;
    Fifo<Work> queue_;
    std::atomic<bool> hasWork_ = false;
    std::atomic<bool> stopped_ = false;
    size_t maxThreads_ = 0;
    size_t spawned_ = 0;
    size_t servers_ = 0;
    size_t sleepers_ = 0;
    bool signalled_ = false;  // A sleeper or the poller is about to come.
    bool starting_ = false;   // A new thread is about to come.
    bool polled_ = false;
    bool stuck_ = false;
};

}  // namespace binderpp::detail::direct
