#pragma once

#include <binderpp/detail/Guard.h>
#include <binderpp/detail/ThreadPool.h>
#include <binderpp/transport/Transport.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <unordered_map>

namespace binderpp::detail {

/// A process's place in its context: the transport, the pool that serves it, and the table of proxies. A forked child
/// abandons its parent's Connection and makes its own. None that has opened is ever destroyed.
class Connection final : public TransportHost {
public:
    void attach(std::unique_ptr<Transport> transport) {
        transport_ = std::move(transport);
        pool_.attach(*transport_);
    }

    Transport& transport() { return *transport_; }
    ThreadPool& pool() { return pool_; }

    /// In a forked child any lock of the parent's may be held for good, so check this before taking one.
    bool isAbandoned() const { return abandoned_.load(std::memory_order_relaxed); }
    void abandon() { abandoned_ = true; }

    // These need BpBinder, and are defined beside it.
    sp<IBinder> proxyFor(Handle handle) override;
    void handleDied(Handle handle) override;
    void forget(BpBinder& proxy);
    Status prepareToSend(const Parcel& parcel);

    status_t dispatch(BBinder& target, Caller caller, uint32_t code, const Parcel& data, Parcel& reply,
                      uint32_t flags) override {
        ThreadState& thread = binderpp_anchor_thread;
        const std::optional<Caller> outer = std::exchange(thread.caller, caller);
        ++thread.callDepth;
        status_t status = UNKNOWN_ERROR;
        if (!runGuarded("a handler", [&] { status = target.transact(code, data, &reply, flags); })) reply.freeData();
        --thread.callDepth;
        thread.caller = outer;

        exitIfForked();
        if (!(flags & IBinder::FLAG_ONEWAY)) {
            if (status == OK && reply.objectsCount() > 0) status = prepareToSend(reply).transactionError();
        } else if (status != OK) {
            log(LogLevel::Warning, "oneway call {} to {} failed: {}", code, target.getInterfaceDescriptor(),
                Status(status));
        }
        return status;
    }

    bool spawnThread() override { return pool_.spawn(); }

    void poolStarved() override {
        if (!pool_.isStarted() || starvationLogged_.exchange(true)) return;
        log(LogLevel::Warning,
            "the thread pool is starved: all its threads were busy for over {} ms. Shorten the handlers, or raise "
            "setThreadPoolMaxThreadCount",
            kStarvationTime.count());
    }

private:
    /// The transport's part of this thread's stack is of no use in a child.
    void exitIfForked() const {
        if (!isAbandoned()) return;
        log(LogLevel::Error, "a forked child returned from a handler: it must exec or exit, and now exits");
        ::_exit(EXIT_FAILURE);
    }

    std::unique_ptr<Transport> transport_;
    ThreadPool pool_;
    std::atomic<bool> abandoned_ = false;
    std::atomic<bool> starvationLogged_ = false;

    std::mutex proxiesMutex_;  // Taken before any lock of the transport.
    std::unordered_map<Handle, wp<BpBinder>> proxies_;
};

}  // namespace binderpp::detail
