#pragma once

#include <binderpp/Binder.h>
#include <binderpp/Deadline.h>
#include <binderpp/Parcel.h>

#include <sys/types.h>
#include <cstdint>

namespace binderpp::detail {

/// This process's name for an object of another. A transport may reuse one that nothing retains.
using Handle = uint32_t;

/// Who made a call, on the kernel's word. The pid is 0 in a oneway call.
struct Caller {
    pid_t pid;
    uid_t uid;
};

/// Android's limit on a call or a reply. A oneway call may have half.
inline constexpr size_t kDefaultTransactionLimit = size_t{1024 - 8} * 1024;

/// What counts against the limit: the bytes and the table of offsets.
inline size_t transactionSize(const Parcel& parcel) {
    return roundUp(parcel.dataSize(), 8) + 8 * parcel.objectsCount();
}

/// What a transport needs of the floor above. Unless a method says otherwise, it may run the user's code or call back
/// into the transport, so the transport calls it with no lock held.
class TransportHost {
public:
    /// The one proxy for `handle`. A new proxy calls `retain`, so the transport keeps the handle valid meanwhile.
    virtual sp<IBinder> proxyFor(Handle handle) = 0;

    /// Runs an incoming call on this thread. It lets no exception out.
    virtual status_t dispatch(BBinder& target, Caller caller, uint32_t code, const Parcel& data, Parcel& reply,
                              uint32_t flags) = 0;

    /// Runs the death callbacks of a watched handle on this thread, which serves or polls.
    virtual void handleDied(Handle handle) = 0;

    /// Starts a thread that calls `serve(true)`. False if the pool is not started or the system refuses. It may be
    /// called under a lock.
    virtual bool spawnThread() = 0;

    /// Work has waited for kStarvationTime with every thread busy. It may be called under a lock.
    virtual void poolStarved() = 0;
    static constexpr std::chrono::milliseconds kStarvationTime{100};

protected:
    ~TransportHost() = default;
};

/// Carries calls between processes. Every method is safe on any thread. A transport that has opened is never
/// destroyed, because its threads and proxies may outlive `main`.
class Transport {
public:
    virtual ~Transport() = default;

    // Calling.

    /// The context manager's object: a proxy, or the object itself in the manager. NAME_NOT_FOUND, with the remedy, if
    /// no manager runs. After a restart of the manager it gives a proxy for the new one.
    virtual Result<sp<IBinder>> contextObject() = 0;

    /// Makes a call, serves those nested in it, and honours this thread's Deadline. `reply` is empty, and is ignored
    /// with FLAG_ONEWAY. It may be left reading the transport's memory in place: for as long as it likes if that holds
    /// up no later call, and otherwise only if it has a lender, which marks a parcel that ends with the call.
    virtual Status transact(Handle target, uint32_t code, const Parcel& data, Parcel& reply, uint32_t flags) = 0;

    /// Memory in which to write a synchronous request to `target`: see ParcelLender.
    virtual Loan lend(Handle /*target*/, size_t /*size*/) { return {}; }

    // Handles. For a moment two proxies may retain one handle: an old one that is ending, and its successor.

    virtual void retain(Handle handle) = 0;
    virtual void release(Handle handle) = 0;

    /// Asks for one `handleDied`, which comes also if the object is dead already. It may be repeated, and lasts until
    /// the handle's last release.
    virtual status_t watch(Handle handle) = 0;

    /// Whether the transport has learnt of the object's death. It makes no call.
    virtual bool isDead(Handle handle) = 0;

    /// How many processes hold the object, this one included.
    virtual Result<size_t> countHolders(Handle handle) = 0;

    // Serving.

    /// ALREADY_EXISTS if the context has a living manager.
    virtual Result<void> becomeContextManager(const sp<BBinder>& object) = 0;

    /// How many threads the transport may ask for with `spawnThread`.
    virtual void setMaxThreads(size_t count) = 0;

    /// How long a thread may wait for a peer before it sleeps, if the transport ever waits so.
    virtual void setSpinLimit(Clock::duration /*limit*/) {}

    /// Serves calls, deaths and releases on this thread until `stopServing`. `spawned`: the transport asked for it.
    virtual void serve(bool spawned) = 0;

    /// A descriptor, owned by the transport, that is readable when `handlePolled` has work for this thread.
    virtual Result<int> setupPolling() = 0;

    /// Does the work that is waiting, or a fair share of it, and does not wait for more.
    virtual Result<void> handlePolled() = 0;

    /// Starts no more incoming calls, except nested ones, and makes each `serve` return after its current call. It
    /// does not wait.
    virtual void stopServing() = 0;

    // The life of the process.

    /// The process is exiting: delivers what peers still depend on, until `limit` at most. Static destructors may
    /// make calls afterwards.
    virtual void finish(Clock::time_point limit) = 0;

    /// Around `fork`. In the child the transport closes its descriptors, and from then on only ignores the parcels
    /// that give its memory back. No other method is called there.
    virtual void beforeFork() = 0;
    virtual void afterFork(bool inChild) = 0;
};

}  // namespace binderpp::detail
