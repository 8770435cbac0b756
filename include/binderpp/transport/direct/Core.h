#pragma once

#include <binderpp/transport/direct/Switchboard.h>

#include <condition_variable>
#include <mutex>

namespace binderpp::detail::direct {

/// The parts of the direct transport, and the one lock over them. Under it nothing blocks and no user code runs; bytes
/// are copied, handlers are run and peers are waited for outside it.
class Core final : private CallerLane::Lender {
public:
    /// Holds the lock. What the parts have posted or queued goes out when it is released, so no path can forget that.
    class Lock {
    public:
        explicit Lock(Core& core) : core_(core), lock_(core.mutex_) {}
        Lock(const Lock&) = delete;
        Lock& operator=(const Lock&) = delete;
        ~Lock() {
            if (lock_) core_.settle();
        }

        void lock() { lock_.lock(); }
        void unlock() {
            core_.settle();
            lock_.unlock();
        }

        /// Waits for `done`, which some message or timer will bring about. False if `deadline` comes first.
        template <class Done>
        bool waitUntil(Clock::time_point deadline, Done done) {
            core_.settle();
            ++core_.sleepers_;
            if (deadline == kNever) core_.changed_.wait(lock_, done);
            const bool met = core_.changed_.wait_until(lock_, deadline, done);
            --core_.sleepers_;
            return met;
        }

    private:
        Core& core_;
        std::unique_lock<std::mutex> lock_;
    };

    Core(Directory where, size_t limit, Random seeded, TransportHost& above)
        : host(above),
          directory(std::move(where)),
          random(seeded),
          work(poller, host),
          links(directory, poller, {random.next(), ::geteuid(), static_cast<uint32_t>(limit)}, {random.next()}),
          references(links, work, random, {random.next()}),
          tables(links, references),
          inbox(links, references, tables, work),
          lanes(*this, links, tables, poller),
          switchboard(links, references, tables, inbox, lanes, poller) {}

    /// Reads the links among `events`.
    void pump(std::span<const epoll_event> events) {
        for (const epoll_event& event : events) {
            if (const std::shared_ptr<Link> link = links.find(event.data.u64)) switchboard.pump(link);
        }
    }

    Clock::duration spinLimit() const { return spinLimit_.load(std::memory_order_relaxed); }
    void setSpinLimit(Clock::duration limit) { spinLimit_ = limit; }

    void lockForFork() { mutex_.lock(); }
    void unlockAfterFork() { mutex_.unlock(); }

    TransportHost& host;
    const Directory directory;
    bool forked = false;  ///< This is a child's copy, and its shared memory is gone. Set while it has one thread.

    // These need the lock.
    Random random;
    Poller poller;
    WorkQueue work;
    Links links;
    References references;
    Tables tables;
    Inbox inbox;
    LanePool lanes;
    Switchboard switchboard;

private:
    void takeBack(CallerLane& lane) override {
        if (forked) return;
        const Lock lock(*this);
        lanes.giveBack(lane);
    }

    void settle() {
        while (links.hasDirty()) {
            if (const std::shared_ptr<Link> link = links.flushNext()) switchboard.closeIfIdle(link);
        }
        work.summon();
        if (sleepers_ > 0) changed_.notify_all();
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    size_t sleepers_ = 0;
    std::atomic<Clock::duration> spinLimit_{};
};

}  // namespace binderpp::detail::direct
