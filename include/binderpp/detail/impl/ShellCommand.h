#pragma once

#include <binderpp/Deadline.h>
#include <binderpp/DeathLink.h>
#include <binderpp/ProcessState.h>
#include <binderpp/ServiceCallbacks.h>
#include <binderpp/ShellCommand.h>
#include <binderpp/detail/Precompiled.h>

#include <condition_variable>
#include <mutex>
#include <optional>

namespace binderpp {

namespace detail {

/// Takes the exit code of a shell command, which comes in a call of its own, before the reply or after it.
class ExitCodeReceiver final : public OnewayCallback {
public:
    ExitCodeReceiver() : OnewayCallback("com.android.internal.os.IResultReceiver") {}

    void settle(const Result<int32_t>& outcome) {
        const std::lock_guard lock(mutex_);
        if (!outcome_) outcome_ = outcome;
        settled_.notify_all();
    }

    Result<int32_t> wait() {
        std::unique_lock lock(mutex_);
        settled_.wait_until(lock, binderpp_anchor_deadline, [this] { return outcome_.has_value(); });
        return outcome_.value_or(TIMED_OUT);
    }

private:
    status_t deliver(const Parcel& data) override {
        settle(data.readInt32());
        return OK;
    }

    std::mutex mutex_;
    std::condition_variable settled_;
    std::optional<Result<int32_t>> outcome_;
};

}  // namespace detail

BINDERPP_DETAIL_INLINE Result<int32_t> shellCommand(const sp<IBinder>& service, int in, int out, int err,
                                                    const std::vector<std::string>& args) {
    if (!service) return UNEXPECTED_NULL;
    const auto receiver = sp<detail::ExitCodeReceiver>::make();
    const DeathLink link = onDeath(service, [receiver] { receiver->settle(DEAD_OBJECT); });
    if (link.status() == OK && !ProcessState::self()->isThreadPoolStarted()) {
        return detail::failure(INVALID_OPERATION, "shellCommand needs a pool thread: call startThreadPool first");
    }

    Parcel data;
    status_t written = OK;
    for (const int stream : {in, out, err}) written = written == OK ? data.writeFileDescriptor(stream) : written;
    if (written == OK) written = data.write(args);
    if (written == OK) written = data.writeStrongBinder(nullptr);  // The service cannot ask us to open files.
    if (written == OK) written = data.writeStrongBinder(receiver);
    if (written != OK) return written;
    const Status status = service->transactWithStatus(IBinder::SHELL_COMMAND_TRANSACTION, data);
    return status.isOk() ? receiver->wait() : status;
}

}  // namespace binderpp
