#pragma once

#include <binderpp/Log.h>
#include <binderpp/detail/Anchor.h>
#include <binderpp/detail/Thread.h>
#include <binderpp/transport/Transport.h>

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <optional>

namespace binderpp::detail {

struct ThreadState {
    std::optional<Caller> caller;  ///< Empty outside a call, and after clearCallingIdentity.
    uint32_t callDepth = 0;        ///< How many incoming calls this thread is in.
    bool serving = false;          ///< It belongs to the pool, or is in handlePolledCommands.
};

extern "C" {
BINDERPP_DETAIL_ANCHOR thread_local ThreadState binderpp_anchor_thread;
}

/// The threads that serve a transport. The transport decides when it needs another.
class ThreadPool {
public:
    void attach(Transport& transport) { transport_ = &transport; }

    void start() {
        const std::lock_guard lock(mutex_);
        if (started_ || state_ != State::Serving) return;
        ::pthread_sigmask(SIG_SETMASK, nullptr, &blocked_);
        started_ = launch(false);
    }

    /// Starts the pool so that a callback cannot vanish, unless the program is single-threaded.
    void startIfWanted() {
        if (!started_.load(std::memory_order_relaxed) && !singleThreaded_) start();
    }

    void setSingleThreaded(bool singleThreaded) { singleThreaded_ = singleThreaded; }
    bool isStarted() const { return started_; }

    bool spawn() {
        const std::lock_guard lock(mutex_);
        return started_ && state_ == State::Serving && launch(true);
    }

    void nameThisThread() { detail::nameThisThread(fmt::format("binder:{}_{:X}", ::getpid(), ++named_)); }

    /// Serves on this thread. Returns after `stop`, once no thread serves any more.
    void join() {
        std::unique_lock lock(mutex_);
        ++serving_;
        lock.unlock();
        serve(false);
        lock.lock();
        // If another thread is in `exit`, a return from `main` would enter it a second time.
        changed_.wait(lock, [this] { return state_ != State::Exiting && serving_ == 0; });
    }

    void stop() {
        std::unique_lock lock = enter(State::Stopped);
        // Two handlers that both stop the pool would wait for each other.
        if (!binderpp_anchor_thread.serving) changed_.wait(lock, [this] { return serving_ == 0; });
    }

    /// Gives running handlers until `limit` to end, before static destructors take away what they use.
    void stopForExit(Clock::time_point limit) {
        std::unique_lock lock = enter(State::Exiting);
        const size_t self = binderpp_anchor_thread.serving && serving_ > 0 ? 1 : 0;
        changed_.wait_until(lock, limit, [&] { return serving_ <= self; });
    }

private:
    enum class State { Serving, Stopped, Exiting };

    std::unique_lock<std::mutex> enter(State state) {
        transport_->stopServing();
        std::unique_lock lock(mutex_);
        state_ = state;
        changed_.notify_all();
        return lock;
    }

    bool launch(bool spawned) {
        const Status status = startThread(blocked_, [this, spawned] {
            nameThisThread();
            serve(spawned);
        });
        if (status.isOk()) {
            ++serving_;
        } else {
            log(LogLevel::Error, "the thread pool cannot grow: {}", status);
        }
        return status.isOk();
    }

    void serve(bool spawned) {
        const bool outer = std::exchange(binderpp_anchor_thread.serving, true);
        transport_->serve(spawned);
        binderpp_anchor_thread.serving = outer;
        const std::lock_guard lock(mutex_);
        --serving_;
        changed_.notify_all();
    }

    Transport* transport_ = nullptr;
    std::atomic<bool> started_ = false;
    std::atomic<bool> singleThreaded_ = false;
    std::atomic<unsigned> named_ = 0;

    std::mutex mutex_;  // Guards the rest. A transport may hold its own lock when it takes this one.
    std::condition_variable changed_;
    State state_ = State::Serving;
    size_t serving_ = 0;
    sigset_t blocked_{};  // Every pool thread blocks what the thread that started the pool did.
};

}  // namespace binderpp::detail
