#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace binderpp::manager {

/// Work that recurs on a thread of its own while it is needed, and costs no wake-up while it is not.
class Chore {
public:
    /// `work` returns whether it is needed again.
    Chore(std::chrono::milliseconds period, std::function<bool()> work)
        : period_(period), work_(std::move(work)), thread_([this](const std::stop_token& stop) { run(stop); }) {}

    /// Has the work run one period from now, at the latest. Safe on any thread, and under any lock.
    void schedule() {
        const std::lock_guard lock(mutex_);
        needed_ = true;
        changed_.notify_one();
    }

private:
    void run(const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        while (changed_.wait(lock, stop, [this] { return needed_; })) {
            if (changed_.wait_for(lock, stop, period_, [&] { return stop.stop_requested(); })) return;
            needed_ = false;
            lock.unlock();
            const bool again = work_();
            lock.lock();
            needed_ = needed_ || again;
        }
    }

    const std::chrono::milliseconds period_;
    const std::function<bool()> work_;
    std::mutex mutex_;
    std::condition_variable_any changed_;
    bool needed_ = false;
    std::jthread thread_;
};

}  // namespace binderpp::manager
