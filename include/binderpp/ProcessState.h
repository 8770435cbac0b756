#pragma once

#include <binderpp/BpBinder.h>
#include <binderpp/Context.h>

#include <atomic>
#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

namespace binderpp {

/// This process's part in Binder: its context, its settings and its thread pool. Safe on any thread.
///
/// The context is opened at first need. If that fails, the method that needed it says why, and the next one tries
/// again. A forked child keeps the settings, and starts with no proxies and no pool.
class ProcessState final : public RefBase {
public:
    static sp<ProcessState> self();

    /// Names the context, a device or a directory, in place of BINDERPP_CONTEXT and the defaults. If another is in use
    /// already, it logs that and returns null.
    static sp<ProcessState> initWithDriver(const std::string& path);

    /// The context that is in use, or that would be.
    Context getContext();

    /// Handle 0, the service manager. NAME_NOT_FOUND if none is running. It does not wait for one.
    Result<sp<IBinder>> findContextObject();

    /// The same, but a failure is logged and gives null.
    sp<IBinder> getContextObject();

    /// Makes `object` handle 0 for the whole context. ALREADY_EXISTS if the context has a living manager.
    Result<void> becomeContextManager(const sp<BBinder>& object);

    /// Starts the pool's first thread. Every pool thread blocks the signals that this thread blocks now.
    ///
    /// The first death link or the first object sent out does this too, unless the program is single-threaded.
    void startThreadPool();

    bool isThreadPoolStarted();

    /// How many threads the pool may add on demand, beyond its first and those that join it: 15 by default. To lower
    /// it ends no thread. 0 also declares the program single-threaded: then only `startThreadPool` starts the pool.
    void setThreadPoolMaxThreadCount(size_t count);

    /// On the direct transport, a thread that expects a prompt answer waits this long at most before it sleeps: 50 µs
    /// by default, or the microseconds in BINDERPP_SPIN_US. Zero saves a little energy, and makes each call much
    /// slower.
    void setSpinLimit(std::chrono::microseconds limit);

    /// Names the calling thread as a pool thread is named: binder:PID_N.
    void giveThreadPoolName();

    /// Starts no more incoming calls, and makes `joinThreadPool` return. It waits for the handlers that are running,
    /// unless a handler calls it. There is no way back, but the process can still call others.
    void stopServing();

    /// Sets the largest call or reply that this process can receive; a oneway call may have half. The default is
    /// 1 MiB less 8 KiB, and the most is 64 MiB on the direct transport and 4 MiB on the kernel's. Call it first: it
    /// opens the context, and the limit is fixed from then on.
    Result<void> setMaxTransactionSize(size_t bytes);

    size_t getMaxTransactionSize();

private:
    friend class sp<ProcessState>;
    friend class IPCThreadState;

    ProcessState();
    ~ProcessState() override;
    static ProcessState& instance();

    Result<detail::Connection*> connect();
    Result<detail::Connection*> openContext(size_t limit);
    void applySettings(detail::Connection& connection) const;
    Result<int> setupPolling();

    void beforeFork();
    void afterFork(bool inChild);
    void finish();

    std::mutex mutex_;  // Guards all that follows. `connection_` may be read without it.
    std::atomic<detail::Connection*> connection_ = nullptr;
    std::vector<std::unique_ptr<detail::Connection>> connections_;  // Ours, and those of the processes we forked from.
    std::optional<Context> context_;
    size_t maxThreads_ = 15;
    size_t limit_ = detail::kDefaultTransactionLimit;
    std::chrono::microseconds spinLimit_{50};
    bool polls_ = false;
};

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/ProcessState.h>
#endif
