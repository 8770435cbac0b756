#pragma once

#include <binderpp/transport/Transport.h>
#include <binderpp/transport/kernel/Session.h>

#include <pthread.h>
#include <memory>
#include <optional>
#include <string>

namespace binderpp::detail::kernel {

/// Carries calls through a Binder driver: binderpp's own, or Android's.
class KernelTransport final : public Transport {
public:
    /// `limit` is the size of the receive area.
    static Result<std::unique_ptr<Transport>> open(const std::string& path, size_t limit, TransportHost& host) {
        std::unique_ptr<KernelTransport> transport(new KernelTransport(host));
        pthread_key_t key{};
        if (const int error = ::pthread_key_create(&key, [](void* ended) { delete static_cast<Session*>(ended); }))
            return systemFailure(error, "cannot create a thread-specific key");
        if (Status status = transport->process_.device.open(path, limit); !status.isOk()) {
            ::pthread_key_delete(key);
            return status;
        }
        transport->sessions_ = key;
        transport->session();
        return std::unique_ptr<Transport>(std::move(transport));
    }

    Result<sp<IBinder>> contextObject() override {
        if (const uint64_t id = managerId_) return process_.exports.find(id);
        if (!session().isAlive(kManagerHandle)) {
            return failure(NAME_NOT_FOUND,
                           "no service manager is running on {}: start binderpp-servicemanager, or use `binderctl run "
                           "-- PROGRAM`",
                           process_.device.path());
        }
        process_.handles.setDead(kManagerHandle, false);
        return process_.host.proxyFor(kManagerHandle);
    }

    Status transact(Handle target, uint32_t code, const Parcel& data, Parcel& reply, uint32_t flags) override {
        if (isFormerManager(target)) return DEAD_OBJECT;
        return session().call(target, code, data, reply, flags);
    }

    Loan lend(Handle /*target*/, size_t size) override { return session().lend(size); }

    void retain(Handle handle) override { process_.handles.retain(handle); }

    void release(Handle handle) override {
        session();
        process_.handles.release(handle);
    }

    status_t watch(Handle handle) override {
        Session& thread = session();
        if (isFormerManager(handle)) return DEAD_OBJECT;
        // With no manager there is nothing behind handle 0, and the driver drops the watch without a word.
        if (!process_.handles.watch(handle) || handle != kManagerHandle || thread.isAlive(handle)) return OK;
        process_.handles.unwatch(handle);
        process_.handles.setDead(handle, true);
        return DEAD_OBJECT;
    }

    bool isDead(Handle handle) override { return isFormerManager(handle) || process_.handles.isDead(handle); }

    Result<size_t> countHolders(Handle handle) override {
        if (isDead(handle)) return DEAD_OBJECT;
        HolderCounts counts{.handle = handle};
        const int error = request(Request::CountHolders, &counts);
        if (error == EPERM) return failure(PERMISSION_DENIED, "a driver tells only the manager who holds an object");
        if (error != 0) return systemFailure(error, "cannot count the holders of an object");
        return size_t{counts.strong};
    }

    Result<void> becomeContextManager(const sp<BBinder>& object) override {
        const uint64_t id = BinderAccess::id(*object);
        if (const Address spent = process_.spent.beginUse()) session().freeBuffer(spent);
        process_.exports.pin(object);
        process_.spent.endUse();
        const int error = managerId_ != 0 ? EBUSY : claimHandleZero(flatten({0, object}));
        if (error == 0) return managerId_ = id, OK;

        process_.exports.release(id);
        const std::string& path = process_.device.path();
        if (error == EBUSY) return failure(ALREADY_EXISTS, "a service manager is running on {} already", path);
        if (error != EPERM) return systemFailure(error, "cannot become the context manager");
        return failure(PERMISSION_DENIED, "only the user who ran the first manager on {} may run another", path);
    }

    void setMaxThreads(size_t count) override {
        session();
        process_.loopers.setMaxSpawned(count);
    }

    void serve(bool spawned) override { session().serve(spawned); }
    Result<int> setupPolling() override { return session().setupPolling(); }
    Result<void> handlePolled() override { return session().handlePolled(); }
    void stopServing() override { process_.device.stop(); }

    // What has been sent is with the driver already, and the child of a fork takes no lock.
    void finish(Clock::time_point /*limit*/) override {}
    void beforeFork() override {}

    void afterFork(bool inChild) override {
        if (!inChild) return;
        forked_ = true;
        process_.device.closeInChild();
        if (void* own = ::pthread_getspecific(sessions_)) static_cast<Session*>(own)->closeInChild();
    }

private:
    class ReceiveArea final : public ParcelStorage {
    public:
        ReceiveArea(KernelTransport& transport, bool plain) : transport_(transport), plain_(plain) {}

        void giveBack(const std::byte* data) override {
            if (transport_.forked_ || (plain_ && transport_.process_.spent.leave(addressOf(data)))) return;
            transport_.session().freeBuffer(addressOf(data));
        }

    private:
        KernelTransport& transport_;
        bool plain_;
    };

    explicit KernelTransport(TransportHost& host) : process_(host) {
        process_.promptStorage = &promptArea_;
        process_.plainStorage = &plainArea_;
    }

    /// The driver keeps a record of each thread that makes a request, until a Session ends it. So this comes first.
    Session& session() {
        void* own = ::pthread_getspecific(sessions_);
        if (!own) [[unlikely]] {
            own = new Session(process_);
            ::pthread_setspecific(sessions_, own);
        }
        return *static_cast<Session*>(own);
    }

    int request(Request code, void* argument) {
        session();
        return process_.device.request(code, argument);
    }

    /// A proxy for handle 0 in the manager itself dates from its predecessor.
    bool isFormerManager(Handle handle) const { return handle == kManagerHandle && managerId_ != 0; }

    /// The driver clears away a dead manager a moment after its process has gone.
    int claimHandleZero(FlatObject object) {
        const Clock::time_point limit = fromNow(std::chrono::seconds(5));
        for (;;) {
            const int error = request(Request::BecomeManager, &object);
            if (error != EBUSY || session().isAlive(kManagerHandle) || Clock::now() > limit) return error;
            ::poll(nullptr, 0, 1);
        }
    }

    Process process_;
    ReceiveArea promptArea_{*this, false};
    ReceiveArea plainArea_{*this, true};
    pthread_key_t sessions_{};
    std::atomic<uint64_t> managerId_ = 0;  // Of our object behind handle 0, if this process is the manager.
    bool forked_ = false;
};

}  // namespace binderpp::detail::kernel
