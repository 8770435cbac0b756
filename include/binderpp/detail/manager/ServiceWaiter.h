#pragma once

#include <binderpp/detail/manager/Registrations.h>

#include <condition_variable>
#include <mutex>

namespace binderpp::detail {

inline Status serviceAbsent(std::string_view name) {
    return failure(NAME_NOT_FOUND, "no service is registered as '{}': start it, or see `binderctl list`", name);
}

/// One thread's wait for a name to be registered.
class ServiceWaiter final : public LocalRegistrationCallback {
public:
    ServiceWaiter(ManagerFinder& finder, Registrations& registrations, std::string_view name)
        : finder_(finder), registrations_(registrations), name_(name) {}

    /// Leaves `service` null, and succeeds, if a manager runs but the name is still absent at `end`.
    Status wait(Clock::time_point end, sp<IBinder>& service) {
        end = std::min(end, binderpp_anchor_deadline);
        const Status status = poll(end, service);
        if (subscribed_) {
            const Grace grace(Clock::now());
            static_cast<void>(registrations_.unsubscribe(name_, sp<IBinder>::fromExisting(this)));
        }
        const std::lock_guard lock(mutex_);
        ended_ = true;
        if (!service) service = std::move(announced_);
        announced_ = nullptr;
        return service ? OK : status;
    }

private:
    /// A Deadline of `end`, but at least a second away. The last look, which gives the reason for a failure, and the
    /// end of the subscription both come when the time is up.
    struct Grace {
        explicit Grace(Clock::time_point end)
            : outer(std::exchange(binderpp_anchor_deadline, std::max(end, fromNow(std::chrono::seconds(1))))) {}
        ~Grace() { binderpp_anchor_deadline = outer; }
        const Clock::time_point outer;
    };

    Status poll(Clock::time_point end, sp<IBinder>& service) {
        const auto lookUp = [&](const sp<ManagerProxy>& manager) { return manager->lookUp(name_, true, service); };
        for (Backoff backoff;;) {
            const Grace grace(end);
            Status status = finder_.with(lookUp, {});
            if (service || !(status.isOk() || isManagerAbsent(status)) || Clock::now() >= end) return status;

            // A subscription is renewed with each new manager, so it needs no timer.
            if (status.isOk() && !subscribed_ && registrations_.canBeNotified()) {
                status = registrations_.subscribe(name_, sp<IBinder>::fromExisting(this), {});
                if (status.exceptionCode() == Status::EX_ILLEGAL_ARGUMENT) return status;
                subscribed_ = status.isOk();
            }
            if (sleepUntil(subscribed_ ? end : backoff.next(end))) return OK;
        }
    }

    bool sleepUntil(Clock::time_point when) {
        std::unique_lock lock(mutex_);
        return changed_.wait_until(lock, when, [this] { return announced_ != nullptr; });
    }

    void onServiceRegistration(const std::string& /*name*/, const sp<IBinder>& service) override {
        const std::lock_guard lock(mutex_);
        if (!ended_ && !announced_) announced_ = service;
        changed_.notify_all();
    }

    ManagerFinder& finder_;
    Registrations& registrations_;
    const std::string name_;
    bool subscribed_ = false;

    std::mutex mutex_;  // Guards the rest.
    std::condition_variable changed_;
    sp<IBinder> announced_;
    bool ended_ = false;  // The manager may hold this object for longer, but it must not hold the service.
};

}  // namespace binderpp::detail
