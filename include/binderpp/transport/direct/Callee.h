#pragma once

#include <binderpp/detail/Anchor.h>
#include <binderpp/transport/direct/Core.h>

namespace binderpp::detail::direct {

/// The synchronous call that a thread serves.
struct ServedCall {
    std::span<const Token> chain;  ///< The calls that it makes carry this on.
    uint32_t depth = 0;
};

extern "C" {
BINDERPP_DETAIL_ANCHOR thread_local ServedCall binderpp_anchor_served_call;
}

/// Runs incoming calls, deaths and releases: all that is the user's code. Each method is entered and left with the lock
/// held, and releases it for that code.
class Callee {
public:
    explicit Callee(Core& core) : core_(core) {}

    /// `mayLinger`: the thread has nothing better to do than to wait a moment for more from the same peer.
    void run(Core::Lock& lock, Work work, bool mayLinger) {
        if (work.call) return serve(lock, work.call, mayLinger);
        if (work.oneways) return runOneways(lock, *work.oneways, mayLinger);
        lock.unlock();
        if (work.death) core_.host.handleDied(work.death->handle);
        work.released.clear();
        lock.lock();
        core_.references.drop({nullptr, work.death});
    }

    /// Serves the request that was taken from `lane`, and with `mayLinger` those that follow it closely.
    void serve(Core::Lock& lock, const std::shared_ptr<CalleeLane>& lane, bool mayLinger) {
        do {
            const Export* target = core_.references.findExport(lane->request.target);
            if (!target || lane->closed || binderpp_anchor_served_call.depth >= kMaxChain) {
                lane->lane.setListening(false);
                return core_.inbox.reject(*lane, target ? FAILED_TRANSACTION : DEAD_OBJECT);
            }
            sp<BBinder> object = target->object;
            std::optional<Attachments> table = std::exchange(lane->attachments, std::nullopt);
            lock.unlock();
            if (answer(*lane, std::move(object), table, mayLinger)) {
                lane->lane.spinForRequest(lane->spinner,
                                          [&] { return lane->lane.hasRequest() || core_.work.hasWork(); });
            }
            lock.lock();
        } while (core_.inbox.next(lane, mayLinger));
    }

private:
    /// Runs the handler and publishes the reply, without the lock. Returns whether the lane is being listened to.
    bool answer(CalleeLane& lane, sp<BBinder> target, std::optional<Attachments>& table, bool mayLinger) {
        const RequestHeader& request = lane.request;
        const std::span<std::byte> bytes = lane.lane.requestBytes().first(request.size);
        const bool sensitive = request.flags & IBinder::FLAG_CLEAR_BUF;
        Parcel data;
        Parcel reply;
        if (!sensitive) ParcelAccess::buffer(reply).setLender(&lane);

        status_t status = receive(*lane.link, bytes, table ? &*table : nullptr, sensitive, data);
        if (status == OK) {
            ServedCall& served = binderpp_anchor_served_call;
            const ServedCall outer = std::exchange(served, {lane.chain, served.depth + 1});
            const uint32_t flags = request.flags & ~IBinder::FLAG_ONEWAY;
            status = core_.host.dispatch(*target, lane.link->caller, request.code, data, reply, flags);
            served = outer;
        }
        target.clear();
        if (sensitive) ::explicit_bzero(bytes.data(), bytes.size());
        const ReplyHeader header = status == OK ? place(lane, reply) : ReplyHeader{status};

        // The objects of the two parcels are dropped after the reply, and that may take any time.
        const bool listens = mayLinger && data.objectsCount() + reply.objectsCount() == 0 &&
                             lane.spinner.choose(core_.spinLimit(), request.cpu);
        lane.lane.setListening(listens);
        lane.lane.publishReply(header);
        return listens;
    }

    /// Makes a parcel of a call's bytes and its table, if it has one, without the lock.
    status_t receive(Link& link, std::span<const std::byte> bytes, Attachments* table, bool sensitive, Parcel& data) {
        if (sensitive) data.markSensitive();
        // A few cache lines arrive sooner fetched together than one by one, as the reader comes to each.
        ParcelBuffer& buffer = ParcelAccess::buffer(data);
        if (bytes.size() > ParcelBuffer::kInlineSize || !buffer.assign(bytes)) buffer.borrow(bytes, nullptr);
        if (!table) return OK;
        const status_t status = Tables::deliver(*table, data, core_.host);
        const Core::Lock lock(core_);
        core_.tables.discard(link, std::exchange(*table, {}));
        return status;
    }

    /// Puts the reply's bytes in the lane, and sends its table.
    ReplyHeader place(CalleeLane& lane, const Parcel& reply) {
        const std::span<std::byte> room = lane.lane.replyBytes();
        const std::span<const std::byte> bytes = ParcelAccess::buffer(reply).bytes();
        if (const size_t size = transactionSize(reply); size > room.size())
            return {TOO_LARGE, static_cast<uint32_t>(size)};
        if (bytes.data() != room.data()) std::memmove(room.data(), bytes.data(), bytes.size());
        if (reply.objectsCount() > 0) {
            const Core::Lock lock(core_);
            const Status sent =
                lane.closed ? DEAD_OBJECT : core_.tables.send(*lane.link, reply, {Kind::SealReply, 0, lane.id});
            if (!sent.isOk()) return {sent.transactionError()};
        }
        return {OK, static_cast<uint32_t>(bytes.size()), reply.objectsCount() > 0};
    }

    void runOneways(Core::Lock& lock, Export& target, bool mayLinger) {
        OnewayBatch batch = target.oneways.pop();
        const std::shared_ptr<Link> link = batch.link;
        const uint32_t position = link->incoming.position();
        const bool last = target.oneways.empty();
        lock.unlock();

        const ServedCall outer = std::exchange(binderpp_anchor_served_call, {{}, binderpp_anchor_served_call.depth});
        for (std::span<std::byte> rest = batch.calls; !rest.empty() && !core_.work.isStopped();) {
            rest = rest.subspan(runOneway(*target.object, batch, rest));
        }
        binderpp_anchor_served_call = outer;
        if (mayLinger && last && onewaySpinner_.choose(core_.spinLimit(), link->incoming.senderCpu())) {
            onewaySpinner_.spin([&] { return link->incoming.unread(position) > 0 || core_.work.hasWork(); });
        }

        lock.lock();
        core_.inbox.finish(batch);
        target.onewaysScheduled = false;
        if (!target.oneways.empty()) core_.inbox.schedule(target);
        // The sender has rung no bell for calls to this object, because we were sure to look now.
        const bool returning = !target.oneways.empty() && target.oneways.back().link == link;
        if (link->state == Link::State::Open &&
            !core_.inbox.drain(link, returning ? OnewayRing::attends(target.secret) : OnewayRing::kAttendsNothing)) {
            core_.switchboard.expel(link, "its oneway calls are malformed");
        }
        core_.references.drop({&target, nullptr});
    }

    /// Runs the first of `calls`, and returns the room that it takes there.
    size_t runOneway(BBinder& target, OnewayBatch& batch, std::span<std::byte> calls) {
        const auto header = loadOnce<OnewayHeader>(calls.data());
        const std::span<std::byte> bytes = calls.subspan(sizeof header, header.size);
        const bool sensitive = header.flags & IBinder::FLAG_CLEAR_BUF;
        std::optional<Attachments> table;
        if (header.objects) table = batch.attachments.pop();

        Parcel data;
        Parcel reply;
        if (const status_t status = receive(*batch.link, bytes, table ? &*table : nullptr, sensitive, data);
            status == OK) {
            const Caller sender{0, batch.link->caller.uid};
            static_cast<void>(
                core_.host.dispatch(target, sender, header.code, data, reply, header.flags | IBinder::FLAG_ONEWAY));
        } else {
            log(LogLevel::Error, "lost oneway call {} from pid {}: {}", header.code, batch.link->caller.pid,
                Status(status));
        }
        if (sensitive) ::explicit_bzero(bytes.data(), bytes.size());
        return header.cost();
    }

    Core& core_;
    Spinner onewaySpinner_{HoldOff(HoldOff::kLongest)};  // A stream of calls is taken in batches, not one by one.
};

}  // namespace binderpp::detail::direct
