#pragma once

#include <binderpp/detail/Thread.h>
#include <binderpp/transport/Transport.h>
#include <binderpp/transport/direct/OutgoingCall.h>

#include <memory>

namespace binderpp::detail::direct {

/// Binder with no driver and no broker: processes reach each other through the sockets in a directory, and pass calls
/// through shared memory. docs/architecture.md has the picture.
class DirectTransport final : public Transport {
public:
    static Result<std::unique_ptr<Transport>> open(Directory directory, size_t limit, TransportHost& host) {
        if (limit < kMinTransactionLimit || limit > kMaxTransactionLimit) {
            return failure(BAD_VALUE, "a limit of {} bytes is outside the direct transport's range of {} to {}", limit,
                           kMinTransactionLimit, kMaxTransactionLimit);
        }
        const Result<uid_t> owner = directory.checkedOwner();
        if (!owner && owner.error() != NAME_NOT_FOUND) return owner.error();
        const Result<Random> random = Random::fromKernel();
        if (!random) return random.error();

        auto transport = std::make_unique<DirectTransport>(std::move(directory), roundUp(limit, 16), *random, host);
        Status status = transport->core_.poller.open();
        if (status.isOk()) status = startThread(allSignals(), [self = transport.get()] { self->keepHouse(); });
        if (!status.isOk()) return status;
        return std::unique_ptr<Transport>(std::move(transport));
    }

    DirectTransport(Directory directory, size_t limit, const Random& random, TransportHost& host)
        : core_(std::move(directory), limit, random, host) {}

    Result<sp<IBinder>> contextObject() override {
        const Result<PeerId> manager = core_.directory.manager();
        Core::Lock lock(core_);
        if (const Export* root = core_.references.findExport(kRootSecret)) return root->object;
        if (!manager) return manager.error();

        const Hold held = core_.references.reach({*manager, kRootSecret});
        Result<sp<IBinder>> result =
            held.remote->death == DEAD_OBJECT ? core_.directory.noManager() : held.remote->death;
        if (held.remote->link) {
            lock.unlock();
            result = core_.host.proxyFor(held.remote->handle);
            lock.lock();
        }
        core_.references.drop(held);
        return result;
    }

    Status transact(Handle target, uint32_t code, const Parcel& data, Parcel& reply, uint32_t flags) override {
        OutgoingCall call(core_, target, code, data, flags);
        return flags & IBinder::FLAG_ONEWAY ? call.sendOneway() : call.call(reply);
    }

    Loan lend(Handle target, size_t size) override {
        const Core::Lock lock(core_);
        Link* link = core_.references.import(target).link.get();
        CallerLane* lane = link && size <= link->peer.limit ? LanePool::borrowIdle(*link) : nullptr;
        return lane ? Loan{lane->lane.requestBytes(), lane} : Loan{};
    }

    void retain(Handle handle) override {
        const Core::Lock lock(core_);
        core_.references.hold(core_.references.import(handle));
    }

    void release(Handle handle) override {
        const Core::Lock lock(core_);
        core_.references.drop({nullptr, &core_.references.import(handle)});
    }

    status_t watch(Handle handle) override {
        const Core::Lock lock(core_);
        core_.references.watch(core_.references.import(handle));
        return OK;
    }

    bool isDead(Handle handle) override {
        const Core::Lock lock(core_);
        return !core_.references.import(handle).link;
    }

    Result<size_t> countHolders(Handle handle) override {
        Core::Lock lock(core_);
        Import& object = core_.references.import(handle);
        const uint64_t serial = object.link ? core_.references.ask(object) : 0;
        if (!lock.waitUntil(binderpp_anchor_deadline, [&] { return !object.link || object.lastAnswer >= serial; }))
            return TIMED_OUT;
        if (!object.link) return object.death;
        return object.holders;
    }

    Result<void> becomeContextManager(const sp<BBinder>& object) override {
        const Core::Lock lock(core_);
        if (managerLock_)
            return failure(ALREADY_EXISTS, "this process is the manager of {} already", core_.directory.path());
        Result<UniqueFd> managerLock = core_.directory.lockAsManager();
        if (!managerLock) return managerLock.error();
        core_.directory.sweep();
        Status status = core_.links.listen();
        if (status.isOk()) status = core_.directory.announceManager(core_.links.self());
        if (!status.isOk()) return status;
        managerLock_ = *std::move(managerLock);
        core_.references.exportRoot(object);
        return {};
    }

    void setMaxThreads(size_t count) override {
        const Core::Lock lock(core_);
        core_.work.setMaxThreads(count);
    }

    void setSpinLimit(Clock::duration limit) override { core_.setSpinLimit(limit); }

    void serve(bool spawned) override {
        Callee callee(core_);
        Poller::Events buffer;
        Core::Lock lock(core_);
        core_.work.threadArrives(spawned);
        while (!core_.work.isStopped()) {
            if (core_.work.hasWork()) {
                callee.run(lock, core_.work.pop(), true);
                continue;
            }
            core_.work.threadSleeps();
            lock.unlock();
            std::span<epoll_event> events = core_.poller.waitAsPoolThread(buffer, true);
            lock.lock();
            // The housekeeper was not told of these events, so none may be left behind when this thread gets busy.
            for (core_.pump(events); events.size() == buffer.size(); core_.pump(events)) {
                lock.unlock();
                events = core_.poller.waitAsPoolThread(buffer, false);
                lock.lock();
            }
            core_.work.threadWakes();
        }
    }

    Result<int> setupPolling() override {
        const Core::Lock lock(core_);
        core_.work.setPolled();
        return core_.poller.workDescriptor();
    }

    Result<void> handlePolled() override {
        Callee callee(core_);
        Core::Lock lock(core_);
        for (size_t share = core_.work.size(); share > 0 && core_.work.hasWork() && !core_.work.isStopped(); --share) {
            callee.run(lock, core_.work.pop(), false);
        }
        core_.work.pollerLeaves();
        return {};
    }

    void stopServing() override {
        const Core::Lock lock(core_);
        core_.work.stop();
        for (size_t left = core_.work.size(); left > 0; --left) {
            Work work = core_.work.pop();
            if (work.call) core_.inbox.reject(*work.call, DEAD_OBJECT);
            if (!work.call) core_.work.push(std::move(work));
        }
    }

    /// Waits until all is sent, and no reference depends on this process staying: each that it passed on has been
    /// acquired, and each that it was passed is known to its owner.
    void finish(Clock::time_point limit) override {
        Core::Lock lock(core_);
        if (managerLock_) core_.directory.retractManager();
        core_.links.unlisten();
        lock.waitUntil(limit, [&] {
            const auto links = core_.links.all();
            return std::all_of(links.begin(), links.end(), [](const std::shared_ptr<Link>& link) {
                return link->channel.backlog() + link->pins + link->debts == 0;
            });
        });
    }

    void beforeFork() override { core_.lockForFork(); }

    void afterFork(bool inChild) override {
        if (inChild) {
            core_.forked = true;
            core_.links.closeInChild();
            core_.poller.close();
            managerLock_.reset();
            binderpp_anchor_served_call = {};
        }
        core_.unlockAfterFork();
    }

private:
    /// The housekeeper: accepts links, reads them while no pool thread is idle, and does the chores.
    [[noreturn]] void keepHouse() {
        nameThisThread("binderpp:links");
        for (Poller::Events buffer;;) {
            const std::span<epoll_event> events = core_.poller.waitAsHousekeeper(buffer);
            const Core::Lock lock(core_);
            core_.pump(events);
            for (const epoll_event& event : events) {
                if (event.data.u64 == Poller::kListener) core_.switchboard.acceptWaiting();
                if (event.data.u64 == Poller::kRoom) resumeSending();
                if (event.data.u64 == Poller::kTick) tick();
            }
        }
    }

    void resumeSending() {
        Poller::Events buffer;
        for (const epoll_event& event : core_.poller.linksWithRoom(buffer)) {
            if (const std::shared_ptr<Link> link = core_.links.find(event.data.u64)) core_.links.touch(*link);
        }
    }

    void tick() {
        core_.poller.tickArrived();
        core_.work.tick();
        core_.links.tick();
        for (const std::shared_ptr<Link>& link : core_.links.all()) {
            core_.lanes.tick(*link);
            if (link->channel.backlog() > 0) core_.links.touch(*link);
            if (link->state == Link::State::Undialled) core_.switchboard.redial(link);
        }
    }

    Core core_;
    UniqueFd managerLock_;
};

}  // namespace binderpp::detail::direct
