#pragma once

#include <binderpp/transport/direct/Callee.h>

namespace binderpp::detail::direct {

/// One call to another process, from the request to the reply. It lives on the calling thread's stack.
class OutgoingCall {
public:
    OutgoingCall(Core& core, Handle target, uint32_t code, const Parcel& data, uint32_t flags)
        : core_(core), target_(target), code_(code), data_(data), flags_(flags) {}

    Status sendOneway() {
        const Core::Lock lock(core_);
        Import& object = core_.references.import(target_);
        if (object.link && !object.link->outgoing) core_.switchboard.redial(std::shared_ptr(object.link));
        if (!object.link) return object.death;
        Link& link = *object.link;
        if (!link.outgoing) return link.refusal;
        if (transactionSize(data_) > link.peer.limit / 2)
            return tooLarge("oneway call", transactionSize(data_), link.peer.limit / 2);

        const size_t descriptors = hasObjects() ? Tables::countDescriptors(data_) : 0;
        const OnewayHeader header{code_, flags_, size(), hasObjects() ? static_cast<uint32_t>(descriptors + 1) : 0,
                                  object.reference.secret};
        if (descriptors <= kMaxDescriptors && !link.outgoing.hasRoomFor(header)) return BUFFER_FULL;
        if (hasObjects()) {
            if (Status status = core_.tables.send(link, data_, {Kind::SealOnewayCall}); !status.isOk()) return status;
        }
        if (link.outgoing.write(header, bytes())) core_.links.post(link, {Kind::RingOneway});
        object.sentOneway = true;
        link.ringIdleTicks = 0;
        core_.poller.requestTick();
        return OK;
    }

    Status call(Parcel& reply) {
        if (expired()) return TIMED_OUT;
        Core::Lock lock(core_);
        if (Status status = begin(lock); !status.isOk()) return status;
        lock.unlock();

        Status status = send();
        if (status.isOk()) status = await();
        if (status.isOk()) status = receive(reply);

        lock.lock();
        core_.inbox.stopWaiting(*lane_);
        core_.tables.discard(*lane_->link, table_);
        core_.tables.discard(*lane_->link, lane_->attachments);
        core_.lanes.giveBack(*lane_);
        return status;
    }

private:
    std::span<const std::byte> bytes() const { return ParcelAccess::buffer(data_).bytes(); }
    uint32_t size() const { return static_cast<uint32_t>(data_.dataSize()); }
    bool hasObjects() const { return data_.objectsCount() > 0; }
    bool expired() const { return deadline_ != kNever && Clock::now() >= deadline_; }

    [[gnu::cold]] static Status tooLarge(std::string_view what, size_t size, size_t limit) {
        return failure(
            TOO_LARGE,
            "a {} of {} bytes exceeds its receiver's limit of {}: pass large data as SharedMemory, or raise the "
            "limit there with setMaxTransactionSize",
            what, size, limit);
    }

    /// Finds a lane, and makes the call's token valid.
    Status begin(Core::Lock& lock) {
        const Import& object = core_.references.import(target_);
        if (object.link && object.link->state != Link::State::Open) [[unlikely]] {
            if (Status status = awaitWelcome(lock, std::shared_ptr(object.link)); !status.isOk()) return status;
        }
        if (!object.link) return object.death;
        Link& link = *object.link;
        if (transactionSize(data_) > link.peer.limit) return tooLarge("call", transactionSize(data_), link.peer.limit);

        // The request may have been written straight into a lane. A parcel may also lie in one as some earlier reply.
        auto* lent = static_cast<CallerLane*>(ParcelAccess::buffer(data_).storage());
        if (lent && lent->link == object.link && lent->lane.requestBytes().data() == bytes().data()) {
            lane_ = lent;
            ++lane_->users;
        } else if (lane_ = LanePool::borrowIdle(link); !lane_) {
            const Result<CallerLane*> opened = core_.lanes.open(object.link);
            if (!opened) return opened.error();
            lane_ = *opened;
        }
        lane_->nonce = core_.random.next();
        request_ = {code_,
                    flags_,
                    size(),
                    hasObjects(),
                    0,
                    0,
                    object.reference.secret,
                    {core_.links.self().random, lane_->nonce}};
        core_.inbox.startWaiting(*lane_);
        return OK;
    }

    /// A synchronous call is not sent ahead of the welcome, so that a refusal proves that it did not run.
    [[gnu::cold]] Status awaitWelcome(Core::Lock& lock, const std::shared_ptr<Link>& link) {
        if (link->state == Link::State::Undialled) core_.switchboard.redial(link);
        if (!lock.waitUntil(deadline_, [&] { return link->state != Link::State::Greeting; })) return TIMED_OUT;
        return link->state == Link::State::Undialled ? link->refusal : Status();
    }

    Status send() {
        Lane& lane = lane_->lane;
        if (bytes().data() != lane.requestBytes().data())
            std::memcpy(lane.requestBytes().data(), bytes().data(), size());
        lane_->grown |= size() > LanePool::kSmallMessage;
        std::span<const Token> chain = binderpp_anchor_served_call.chain;
        chain = chain.last(std::min(chain.size(), kMaxChain));

        if (hasObjects()) {
            const Core::Lock lock(core_);
            Status status = core_.tables.send(*lane_->link, data_, {Kind::SealRequest, 0, lane_->id});
            if (status.isOk()) lane.publishRequest(request_, chain);  // The seal goes out after this, with the lock.
            return status;
        }
        if (!lane.publishRequest(request_, chain)) {
            const Core::Lock lock(core_);
            core_.links.post(*lane_->link, {Kind::RingLane, 0, lane_->id});
        }
        return OK;
    }

    /// Waits until the reply and its table are here, and serves the calls that are nested in this one.
    Status await() {
        CallerLane& lane = *lane_;
        bool replied = false;
        const auto ready = [&] { return (!replied && lane.lane.hasReply()) || lane.alerted; };
        for (;;) {
            if (!replied && lane.spinner.choose(core_.spinLimit(), lane.calleeCpu))
                lane.lane.spinForReply(lane.spinner, ready);
            if (!ready()) lane.lane.sleepUnless(ready, deadline_);
            if (!replied && lane.lane.hasReply()) {
                replied = true;
                reply_ = lane.lane.readReply();
                if (!reply_.hasObjects) return OK;
            }
            if (replied || lane.alerted || expired()) {
                if (const std::optional<status_t> outcome = attend(replied)) return *outcome;
            }
        }
    }

    /// Deals with whatever is not a plain reply. Returns how the wait ends, if it does.
    std::optional<status_t> attend(bool replied) {
        CallerLane& lane = *lane_;
        Core::Lock lock(core_);
        while (!lane.nested.empty() && !expired()) Callee(core_).serve(lock, lane.nested.pop(), false);
        if (replied && !lane.attachments) core_.switchboard.pump(lane.link);
        lane.alerted = !lane.nested.empty();

        if (replied && lane.attachments) return table_.swap(lane.attachments), OK;
        if (!replied && lane.lane.hasReply()) return std::nullopt;  // A reply that came before a death still counts.
        if (lane.failure == OK && expired()) lane.failure = TIMED_OUT;  // The lane closes, and the late reply with it.
        return lane.failure == OK ? std::nullopt : std::optional(lane.failure);
    }

    Status receive(Parcel& reply) {
        const std::span<std::byte> room = lane_->lane.replyBytes();
        lane_->calleeCpu = reply_.cpu;
        if (reply_.status == TOO_LARGE && reply_.size > 0) return tooLarge("reply", reply_.size, room.size());
        if (reply_.status != OK) return reply_.status;
        if (reply_.size > room.size()) return failure(FAILED_TRANSACTION, "the reply is malformed");

        const std::span<std::byte> bytes = room.first(reply_.size);
        lane_->grown |= bytes.size() > LanePool::kSmallMessage;
        ParcelBuffer& buffer = ParcelAccess::buffer(reply);
        if (buffer.hasLender() && bytes.size() > ParcelBuffer::kInlineSize) {
            ++lane_->users;
            buffer.borrow(bytes, lane_);
        } else {
            if (!buffer.assign(bytes)) return NO_MEMORY;
            if (flags_ & IBinder::FLAG_CLEAR_BUF) ::explicit_bzero(bytes.data(), bytes.size());
        }
        const status_t status = table_ ? Tables::deliver(*table_, reply, core_.host) : OK;
        if (status != OK) reply.freeData();
        return status;
    }

    Core& core_;
    const Handle target_;
    const uint32_t code_;
    const Parcel& data_;
    const uint32_t flags_;
    const Clock::time_point deadline_ = binderpp_anchor_deadline;
    CallerLane* lane_ = nullptr;
    RequestHeader request_{};
    ReplyHeader reply_{};
    std::optional<Attachments> table_;
};

}  // namespace binderpp::detail::direct
