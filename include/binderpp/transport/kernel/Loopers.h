#pragma once

#include <binderpp/detail/Thread.h>
#include <binderpp/transport/Transport.h>
#include <binderpp/transport/kernel/Channel.h>

#include <atomic>

namespace binderpp::detail::kernel {

/// Counts the threads that serve, adds those that the driver asks for, and notices when they are too few. Safe on any
/// thread.
///
/// A driver does not say how long work has waited, and a pool that is stuck cannot look. So the first time that a pool
/// is full, a thread starts that watches the driver's queue. It takes no work, and sleeps while nothing waits.
class Loopers {
public:
    Loopers(const Device& device, TransportHost& host) : device_(device), host_(host) {}

    void setMaxSpawned(size_t count) {
        auto most = static_cast<uint32_t>(std::min<size_t>(count, INT32_MAX));
        maxSpawned_ = most;
        device_.request(Request::SetMaxThreads, &most);
    }

    /// The driver makes no other request until this one is met, so one that fails stays owed.
    void spawn() {
        if (!host_.spawnThread()) owed_ = true;
    }

    void enter(bool spawned) {
        if (spawned) ++spawned_;
        if (::gettid() != ::getpid()) mayWatch_ = true;  // A program that serves on its one thread gets no second.
        ++count_;
        payDebt();
    }

    void leave() { --count_; }

    void beginWork() {
        if (++busy_ >= count_ && mayWatch_ && !watching_) [[unlikely]]
            watchIfFull();
    }

    void endWork() { --busy_; }

private:
    static constexpr int kSamples = 4;

    void payDebt() {
        if (owed_.exchange(false)) spawn();
    }

    void watchIfFull() {
        if ((!owed_ && spawned_ < maxSpawned_) || watching_.exchange(true)) return;
        const Status started = startThread(allSignals(), [this] { watch(); });
        if (!started.isOk()) watching_ = false;
    }

    void watch() {
        nameThisThread("binder-watch");
        CommandQueue commands(device_);
        // Only a looper is shown the process's queue. Any request also clears a wake-up that was meant for all threads.
        const auto enterLooper = [&] {
            commands.push<Command::EnterLooper>();
            commands.flush();
        };
        for (int starved = 0; !device_.isStopped();) {
            enterLooper();
            if (starved == 0) device_.awaitWork();
            ::poll(nullptr, 0, static_cast<int>(TransportHost::kStarvationTime.count()) / kSamples);
            enterLooper();
            starved = busy_ >= count_ && device_.awaitNotice(Clock::now()) ? starved + 1 : 0;
            if (starved < kSamples || device_.isStopped()) continue;
            starved = 0;
            host_.poolStarved();
            payDebt();
        }
        device_.forgetThisThread();
    }

    const Device& device_;
    TransportHost& host_;
    std::atomic<uint32_t> count_ = 0;
    std::atomic<uint32_t> busy_ = 0;
    std::atomic<uint32_t> spawned_ = 0;
    std::atomic<uint32_t> maxSpawned_ = 0;
    std::atomic<bool> owed_ = false;
    std::atomic<bool> mayWatch_ = false;
    std::atomic<bool> watching_ = false;
};

}  // namespace binderpp::detail::kernel
