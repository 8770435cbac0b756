#pragma once

#include <binderpp/Deadline.h>
#include <binderpp/ProcessState.h>
#include <binderpp/detail/manager/ManagerProxy.h>

#include <ctime>
#include <mutex>

namespace binderpp::detail {

/// Paces the attempts at something that no event announces: quick at first, then four a second.
class Backoff {
public:
    /// When to try again, but no later than `end`.
    Clock::time_point next(Clock::time_point end = kNever) {
        pause_ = std::min(2 * pause_, kLongest);
        return std::min(end, Clock::now() + pause_);
    }

    void sleep(Clock::time_point end = kNever) {
        const auto left = std::chrono::nanoseconds(next(end) - Clock::now());
        const timespec span{0, static_cast<long>(left.count())};
        if (span.tv_nsec > 0) ::nanosleep(&span, nullptr);
    }

private:
    static constexpr std::chrono::milliseconds kLongest{250};
    std::chrono::milliseconds pause_{1};
};

/// Whether a call failed because no manager runs, or because it ended during the call.
inline bool isManagerAbsent(const Status& status) { return status == NAME_NOT_FOUND || status == DEAD_OBJECT; }

/// Knows which manager serves the context now. Safe on any thread.
class ManagerFinder {
public:
    /// How long a program waits for a manager that was started at about the same time.
    static constexpr std::chrono::seconds kPatience{3};

    Result<sp<ManagerProxy>> find() {
        if (const std::lock_guard lock(mutex_); current_) return current_;
        const Result<sp<IBinder>> binder = ProcessState::self()->findContextObject();
        if (!binder) return binder.error();
        Result<sp<ManagerProxy>> opened = ManagerProxy::open(*binder);
        if (!opened) return opened;
        const std::lock_guard lock(mutex_);
        if (!current_) current_ = *opened;
        return current_;
    }

    void forget(const sp<ManagerProxy>& dead) {
        const std::lock_guard lock(mutex_);
        if (current_ == dead) current_ = nullptr;
    }

    /// Returns `use(manager)`, a Status. While there is no manager it tries again, for `patience` or until the thread's
    /// Deadline.
    template <class Use>
    Status with(const Use& use, Clock::duration patience = kPatience) {
        const auto run = [](const void* erased, const sp<ManagerProxy>& manager) -> Status {
            return (*static_cast<const Use*>(erased))(manager);
        };
        return retry(run, &use, std::min(fromNow(patience), binderpp_anchor_deadline));
    }

private:
    // Not a template, so that each user of the library compiles it once.
    Status retry(Status (*run)(const void*, const sp<ManagerProxy>&), const void* use, Clock::time_point end) {
        Backoff backoff;
        for (bool first = true;; first = false) {
            const Result<sp<ManagerProxy>> manager = find();
            Status status = manager ? run(use, *manager) : manager.error();
            if (!isManagerAbsent(status)) return status;
            if (manager) forget(*manager);
            // The manager that we knew may have a successor by now, and that costs no patience.
            if (first && status == DEAD_OBJECT) continue;
            backoff.sleep(end);
            if (Clock::now() >= end) return status;
        }
    }

    std::mutex mutex_;
    sp<ManagerProxy> current_;
};

}  // namespace binderpp::detail
