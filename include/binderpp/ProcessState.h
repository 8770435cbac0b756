#pragma once

#include <binderpp/BpBinder.h>
#include <binderpp/Context.h>
#include <binderpp/detail/Connection.h>
#include <binderpp/detail/Precompiled.h>

#include <pthread.h>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

namespace binderpp {

class ProcessState;

namespace detail {
extern "C" {
BINDERPP_DETAIL_ANCHOR std::atomic<ProcessState*> binderpp_anchor_process{nullptr};
BINDERPP_DETAIL_ANCHOR pthread_once_t binderpp_anchor_process_once = PTHREAD_ONCE_INIT;
}
}  // namespace detail

/// This process's part in Binder: its context, its settings and its thread pool. Safe on any thread.
///
/// The context is opened at first need. If that fails, the method that needed it says why, and the next one tries
/// again. A forked child keeps the settings, and starts with no proxies and no pool.
class ProcessState final : public RefBase {
public:
    static sp<ProcessState> self() { return detail::shareImmortal(instance()); }

    /// Names the context, a device or a directory, in place of BINDERPP_CONTEXT and the defaults. If another is in use
    /// already, it logs that and returns null.
    static sp<ProcessState> initWithDriver(const std::string& path) {
        ProcessState& process = instance();
        Context context = Context::at(path);
        const std::lock_guard lock(process.mutex_);
        if (process.connection_ && process.context_->path != context.path) {
            detail::log(LogLevel::Error, "cannot use the context {}: this process uses {} already", context.path,
                        process.context_->path);
            return nullptr;
        }
        process.context_ = std::move(context);
        return self();
    }

    /// The context that is in use, or that would be.
    Context getContext() {
        const std::lock_guard lock(mutex_);
        return context_ ? *context_ : Context::byDefault();
    }

    /// Handle 0, the service manager. NAME_NOT_FOUND if none is running. It does not wait for one.
    Result<sp<IBinder>> findContextObject() {
        return connect().and_then([](detail::Connection* open) { return open->transport().contextObject(); });
    }

    /// The same, but a failure is logged and gives null.
    sp<IBinder> getContextObject() { return orLog(findContextObject()); }

    /// Makes `object` handle 0 for the whole context. ALREADY_EXISTS if the context has a living manager.
    Result<void> becomeContextManager(const sp<BBinder>& object) {
        if (!object) return UNEXPECTED_NULL;
        return connect().and_then(
            [&](detail::Connection* open) { return open->transport().becomeContextManager(object); });
    }

    /// Starts the pool's first thread. Every pool thread blocks the signals that this thread blocks now.
    ///
    /// The first death link or the first object sent out does this too, unless the program is single-threaded.
    void startThreadPool() {
        if (detail::Connection* open = orLog(connect())) open->pool().start();
    }

    bool isThreadPoolStarted() {
        detail::Connection* open = connection_;
        return open && open->pool().isStarted();
    }

    /// How many threads the pool may add on demand, beyond its first and those that join it: 15 by default. To lower
    /// it ends no thread. 0 also declares the program single-threaded: then only `startThreadPool` starts the pool.
    void setThreadPoolMaxThreadCount(size_t count) {
        const std::lock_guard lock(mutex_);
        maxThreads_ = count;
        if (detail::Connection* open = connection_) applySettings(*open);
    }

    /// On the direct transport, a thread that expects a prompt answer waits this long at most before it sleeps: 50 µs
    /// by default, or the microseconds in BINDERPP_SPIN_US. Zero saves a little energy, and makes each call much
    /// slower.
    void setSpinLimit(std::chrono::microseconds limit) {
        const std::lock_guard lock(mutex_);
        spinLimit_ = std::clamp(limit, limit.zero(), kMaxSpinLimit);
        if (detail::Connection* open = connection_) applySettings(*open);
    }

    /// Names the calling thread as a pool thread is named: binder:PID_N.
    void giveThreadPoolName() {
        if (detail::Connection* open = orLog(connect())) open->pool().nameThisThread();
    }

    /// Starts no more incoming calls, and makes `joinThreadPool` return. It waits for the handlers that are running,
    /// unless a handler calls it. There is no way back, but the process can still call others.
    void stopServing() {
        if (detail::Connection* open = orLog(connect())) open->pool().stop();
    }

    /// Sets the largest call or reply that this process can receive; a oneway call may have half. The default is
    /// 1 MiB less 8 KiB, and the most is 64 MiB on the direct transport and 4 MiB on the kernel's. Call it first: it
    /// opens the context, and the limit is fixed from then on.
    Result<void> setMaxTransactionSize(size_t bytes) {
        const std::lock_guard lock(mutex_);
        if (connection_) {
            return detail::failure(INVALID_OPERATION,
                                   "the limit is fixed: set it before the process first uses Binder");
        }
        return openContext(bytes).error();
    }

    size_t getMaxTransactionSize() {
        const std::lock_guard lock(mutex_);
        return limit_;
    }

private:
    friend class sp<ProcessState>;
    friend class IPCThreadState;

    static constexpr std::chrono::seconds kExitGrace{1};
    static constexpr std::chrono::microseconds kMaxSpinLimit{1'000'000};

    ProcessState() {
        const char* text = ::secure_getenv("BINDERPP_SPIN_US");
        if (!text || !*text) return;
        char* end = nullptr;
        const long microseconds = std::strtol(text, &end, 10);
        if (*end == '\0' && microseconds >= 0) {
            setSpinLimit(std::chrono::microseconds(microseconds));
        } else {
            detail::log(LogLevel::Warning, "BINDERPP_SPIN_US={} is ignored: give a number of microseconds, such as 0",
                        text);
        }
    }

    static ProcessState& instance() {
        ::pthread_once(&detail::binderpp_anchor_process_once, [] {
            detail::binderpp_anchor_process = new ProcessState;  // Its first reference is never dropped.
            detail::binderpp_anchor_context_object = [] { return instance().findContextObject().value_or(nullptr); };
            ::pthread_atfork([] { instance().beforeFork(); }, [] { instance().afterFork(false); },
                             [] { instance().afterFork(true); });
            std::atexit([] { instance().finish(); });
        });
        return *detail::binderpp_anchor_process;
    }

    template <class T>
    static T orLog(Result<T> result) {
        if (!result) detail::log(LogLevel::Error, "{}", result.error());
        return std::move(result).value_or(nullptr);
    }

    Result<detail::Connection*> connect() {
        if (detail::Connection* ready = connection_) return ready;
        const std::lock_guard lock(mutex_);
        return connection_ ? connection_.load() : openContext(limit_);
    }

    Result<detail::Connection*> openContext(size_t limit) {
        Context context = context_ ? *context_ : Context::byDefault();
        auto connection = std::make_unique<detail::Connection>();
        Result<std::unique_ptr<detail::Transport>> transport = detail::kOpenTransport(context, limit, *connection);
        if (!transport) return transport.error();
        connection->attach(*std::move(transport));
        applySettings(*connection);
        context_ = std::move(context);
        limit_ = limit;
        return connection_ = connections_.emplace_back(std::move(connection)).get();
    }

    void applySettings(detail::Connection& connection) const {
        connection.pool().setSingleThreaded(maxThreads_ == 0 || polls_);
        connection.transport().setMaxThreads(maxThreads_);
        connection.transport().setSpinLimit(spinLimit_);
    }

    Result<int> setupPolling() {
        const Result<detail::Connection*> open = connect();
        if (!open) return open.error();
        const std::lock_guard lock(mutex_);
        polls_ = true;
        applySettings(**open);
        return (*open)->transport().setupPolling();
    }

    void beforeFork() {
        mutex_.lock();
        if (detail::Connection* open = connection_) open->transport().beforeFork();
    }

    void afterFork(bool inChild) {
        if (detail::Connection* open = connection_) {
            open->transport().afterFork(inChild);
            if (inChild) open->abandon();
        }
        if (inChild) {
            connection_ = nullptr;
            polls_ = false;
            detail::binderpp_anchor_thread = {};
        }
        mutex_.unlock();
    }

    void finish() {
        if (detail::Connection* open = connection_) {
            open->pool().stopForExit(detail::fromNow(kExitGrace));
            open->transport().finish(detail::fromNow(kExitGrace));
        }
    }

    std::mutex mutex_;  // Guards all that follows. `connection_` may be read without it.
    std::atomic<detail::Connection*> connection_ = nullptr;
    std::vector<std::unique_ptr<detail::Connection>> connections_;  // Ours, and those of the processes we forked from.
    std::optional<Context> context_;
    size_t maxThreads_ = detail::ThreadPool::kDefaultMaxThreads;
    size_t limit_ = detail::kDefaultTransactionLimit;
    std::chrono::microseconds spinLimit_{50};
    bool polls_ = false;
};

}  // namespace binderpp
