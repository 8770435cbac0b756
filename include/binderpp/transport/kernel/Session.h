#pragma once

#include <binderpp/transport/kernel/Failures.h>
#include <binderpp/transport/kernel/Process.h>
#include <binderpp/transport/kernel/Scratch.h>

#include <sys/epoll.h>
#include <vector>

namespace binderpp::detail::kernel {

/// One thread's conversation with the driver. Only that thread uses it, but the user's code may enter it again.
///
/// Commands ride along with the thread's next read, yet none is left queued when the user's code runs, because that
/// may never come back. And the driver allows no new call while the thread waits for a reply, so objects that are let
/// go at such a time are kept until `settle`.
class Session {
public:
    explicit Session(Process& process) : process_(process), device_(process.device), channel_(process.device) {}
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session() { device_.forgetThisThread(); }

    Status call(Handle target, uint32_t code, const Parcel& data, Parcel& reply, uint32_t flags) {
        const bool oneway = flags & kOnewayFlag;
        Clock::time_point deadline = oneway ? kNever : binderpp_anchor_deadline;
        if (deadline != kNever && Clock::now() >= deadline) return TIMED_OUT;
        if (answering_ > 0) deadline = kNever;  // To give up would also drop the calls that this thread serves.

        flags = (flags & (kOnewayFlag | kClearBufferFlag)) | kAcceptsDescriptorsFlag;
        if (const Address spent = process_.spent.beginUse()) channel_.push<Command::FreeBuffer>(spent);
        channel_.push<Command::Call>(pack(target, code, flags, data));
        const bool sendsObjects = data.objectsCount() > 0;
        const Outcome outcome = oneway ? await<Notice::Sent>() : await<Notice::Reply>(deadline, sendsObjects);
        if (sendsObjects) unpin(data);
        process_.spent.endUse();
        Status status = outcome.notice == Notice::Reply  ? Status(receiveReply(reply))
                        : outcome.notice == Notice::Sent ? Status()
                                                         : explain(outcome, target, data, oneway);
        settle();
        return status;
    }

    /// Whether a process stands behind `target`. It waits for nobody, and runs none of the user's code.
    bool isAlive(Handle target) {
        channel_.push<Command::Call>(
            Message{.target = target, .code = IBinder::PING_TRANSACTION, .flags = kOnewayFlag});
        return await<Notice::Sent>().notice != Notice::TargetDead;
    }

    void freeBuffer(Address buffer) {
        channel_.push<Command::FreeBuffer>(buffer);
        channel_.flush();
    }

    Loan lend(size_t size) { return requests_.lendIfFree(size); }

    void serve(bool spawned) {
        spawned ? channel_.push<Command::RegisterLooper>() : channel_.push<Command::EnterLooper>();
        looper_ = true;
        process_.loopers.enter(spawned);
        // Any request cancels the wake-up that `stop` sends, so none may come between this check and the read.
        while (!device_.isStopped()) {
            if (!device_.blocks()) [[unlikely]] {
                channel_.flush();
                device_.awaitWork();
                if (device_.isStopped()) break;
            }
            if (const int error = channel_.refill()) {
                log(LogLevel::Error, "a thread stops serving: {}", Channel::refusal(error));
                break;
            }
            process_.loopers.beginWork();
            handleNotices();
            process_.loopers.endWork();
        }
        process_.loopers.leave();
        looper_ = false;
        channel_.push<Command::ExitLooper>();
        settle();
    }

    /// The descriptor is an epoll set around the device, because `giveUp` would cut the device out of the user's own.
    Result<int> setupPolling() {
        if (pollSet_) return pollSet_.get();
        pollSet_.reset(::epoll_create1(EPOLL_CLOEXEC));
        if (!pollSet_ || !rejoin()) {
            pollSet_.reset();
            return systemFailure(errno, "cannot set up polling");
        }
        device_.stopBlocking();  // Work that poll has shown may be gone, or come to nothing, when the thread reads.
        return pollSet_.get();
    }

    Result<void> handlePolled() {
        constexpr int kFairShare = 64;
        if (const Result<int> ready = setupPolling(); !ready) return ready.error();
        for (int reads = 0; reads < kFairShare && device_.awaitNotice(Clock::now()); ++reads) {
            if (const int error = channel_.refill()) return Channel::refusal(error);
            handleNotices();
            settle();
        }
        return OK;
    }

    void closeInChild() { pollSet_.reset(); }

private:
    /// How a wait ended: with a notice, or else with `Notice::Nothing` and an errno value.
    struct Outcome {
        Notice notice;
        bool sent;
        int error = 0;
    };

    // Sending. The addresses in a message are read at the next refill.

    [[gnu::always_inline]] Message pack(Handle target, uint32_t code, uint32_t flags, const Parcel& parcel) {
        return {.target = target,
                .code = code,
                .flags = flags,
                .dataSize = parcel.dataSize(),
                .offsetsSize = parcel.objectsCount() > 0 ? listAndPin(parcel) * sizeof(uint64_t) : 0,
                .data = addressOf(parcel.data()),
                .offsets = addressOf(offsets_.data())};
    }

    [[gnu::noinline]] size_t listAndPin(const Parcel& parcel) {
        offsets_.clear();
        for (const ParcelObject& object : ParcelAccess::objects(parcel)) {
            // A parcel that was received may list handle 0, which needs a reference that we do not hold.
            if (object.binder && BinderAccess::id(*object.binder) == kManagerHandle) continue;
            if (object.binder && BinderAccess::isLocal(*object.binder)) process_.exports.pin(object.binder);
            offsets_.push_back(object.offset);
        }
        return offsets_.size();
    }

    [[gnu::noinline]] void unpin(const Parcel& parcel) {
        for (const ParcelObject& object : ParcelAccess::objects(parcel)) {
            if (object.binder && BinderAccess::isLocal(*object.binder))
                process_.exports.release(BinderAccess::id(*object.binder));
        }
    }

    /// Reads until `Goal` or a failure, and serves the calls that are nested in ours.
    template <Notice Goal>
    Outcome await(Clock::time_point deadline = kNever, bool sendsObjects = false) {
        for (bool sent = false;;) {
            while (!channel_.hasNotice()) {
                const bool polls = Goal == Notice::Reply && (deadline != kNever || !device_.blocks());
                if (polls && !awaitNoticeOrGiveUp(deadline, sendsObjects && !sent)) [[unlikely]]
                    return {Notice::Nothing, sent, ETIMEDOUT};
                if (const int error = channel_.refill()) return {Notice::Nothing, sent, error};
            }
            switch (const Notice notice = channel_.take()) {
            case Notice::Sent:
            case Notice::SentToFrozen:
                if (Goal == Notice::Sent) return {Goal, true};
                sent = true;
                break;
            case Notice::Reply:
            case Notice::TargetDead:
            case Notice::TargetFrozen:
            case Notice::Failed: return {notice, sent};
            case Notice::Call: serveCall(channel_.argument<Message>(), true); break;
            default: handle(notice);
            }
        }
    }

    /// `handshakePending`: the driver may hold back a `Notice::Held`, which would be lost with the thread.
    [[gnu::noinline]] bool awaitNoticeOrGiveUp(Clock::time_point deadline, bool handshakePending) {
        channel_.flush();
        if (device_.awaitNotice(deadline)) return true;
        if (!handshakePending) return giveUp(), false;
        device_.interruptReads();
        while (!device_.awaitNotice(fromNow(std::chrono::milliseconds(1)))) continue;  // That wakes no poll.
        return true;
    }

    /// The only way out of a call is to leave the driver, which then drops the reply, and to come back as a new thread.
    void giveUp() {
        if (pollSet_) ::epoll_ctl(pollSet_.get(), EPOLL_CTL_DEL, device_.fd(), nullptr);
        device_.forgetThisThread();
        if ((looper_ || pollSet_) && !rejoin()) log(LogLevel::Error, "{}", systemFailure(errno, "cannot poll again"));
    }

    bool rejoin() {
        channel_.push<Command::EnterLooper>();
        channel_.flush();
        epoll_event readable{EPOLLIN, {}};
        return !pollSet_ || ::epoll_ctl(pollSet_.get(), EPOLL_CTL_ADD, device_.fd(), &readable) == 0;
    }

    status_t receiveReply(Parcel& reply) {
        const auto message = channel_.argument<Message>();
        const std::span bytes(bytesAt(message.data), static_cast<size_t>(message.dataSize));
        ParcelBuffer& buffer = ParcelAccess::buffer(reply);
        // A reply that fits inside its parcel is copied, so that to keep it takes nothing from the receive area.
        const bool copied = bytes.size() <= ParcelBuffer::kInlineSize && buffer.assign(bytes);
        const bool plain = message.offsetsSize == 0 && !(message.flags & kClearBufferFlag);
        if (!copied) buffer.borrow(bytes, plain ? process_.plainStorage : process_.promptStorage);
        status_t status = process_.adoptObjects(message, reply);
        if (copied && !(plain && process_.spent.leave(message.data))) channel_.push<Command::FreeBuffer>(message.data);

        if (message.flags & kStatusFlag) status = status_t{reply.readInt32().value_or(int32_t(FAILED_TRANSACTION))};
        if (status != OK || (message.flags & kStatusFlag)) reply.freeData();
        return status;
    }

    [[gnu::cold]] Status explain(Outcome outcome, Handle target, const Parcel& data, bool oneway) {
        switch (outcome.notice) {
        case Notice::Failed: return explainFailure(device_, data, oneway, outcome.sent);
        case Notice::TargetFrozen:
            return failure(FAILED_TRANSACTION, "the object's process is frozen: try again later");
        case Notice::TargetDead:
            // The driver says the same when only the thread that had the call is gone.
            if (!isAlive(target)) {
                process_.handles.setDead(target, true);
            } else if (target != kManagerHandle) {
                return failure(FAILED_TRANSACTION, "the thread that had the call ended, or gave up at its deadline");
            }
            return DEAD_OBJECT;
        default: return outcome.error == ETIMEDOUT ? Status(TIMED_OUT) : Channel::refusal(outcome.error);
        }
    }

    // Serving.

    void handleNotices() {
        while (channel_.hasNotice()) {
            const Notice notice = channel_.take();
            if (notice == Notice::Call) {
                serveCall(channel_.argument<Message>(), false);
            } else {
                handle(notice);
            }
        }
        if (!released_.empty()) settle();
    }

    [[gnu::noinline]] void handle(Notice notice) {
        switch (notice) {
        case Notice::HeldWeakly: channel_.push<Command::HeldWeaklyDone>(channel_.argument<LocalObject>()); break;
        case Notice::Held:
            process_.exports.hold(channel_.argument<LocalObject>().id);
            channel_.push<Command::HeldDone>(channel_.argument<LocalObject>());
            break;
        case Notice::Released:
            released_.push_back(process_.exports.release(channel_.argument<LocalObject>().id));
            break;
        case Notice::SpawnThread: process_.loopers.spawn(); break;
        case Notice::Death:
            if (const std::optional<Handle> dead = process_.handles.acceptDeath(channel_.argument<uint64_t>())) {
                settle();
                process_.host.handleDied(*dead);
                process_.handles.release(*dead);
            }
            break;
        default: break;
        }
    }

    void serveCall(const Message& call, bool nested) {
        const bool oneway = call.flags & kOnewayFlag;
        answering_ += !oneway;
        settle();
        Parcel reply;
        if (!oneway && answering_ == 1) ParcelAccess::buffer(reply).setLender(&replies_);
        const status_t status = dispatch(call, reply, nested || !device_.isStopped());
        if (oneway) reply.freeData();
        // Before the reply, so that the caller's next call finds the room. It also lets the next oneway call in.
        channel_.push<Command::FreeBuffer>(call.data);
        if (!oneway) sendReply(reply, status, call.flags & kClearBufferFlag);
        answering_ -= !oneway;
    }

    status_t dispatch(const Message& call, Parcel& reply, bool welcome) {
        Parcel data;
        ParcelAccess::buffer(data).borrow({bytesAt(call.data), static_cast<size_t>(call.dataSize)}, nullptr);
        if (const status_t status = process_.adoptObjects(call, data); status != OK) return status;
        const sp<IBinder> target = process_.exports.find(call.target);
        if (!target || !welcome) return DEAD_OBJECT;
        const Caller caller{call.senderPid, call.senderUid};
        return process_.host.dispatch(*target->localBinder(), caller, call.code, data, reply,
                                      call.flags & (kOnewayFlag | kClearBufferFlag));
    }

    /// If the reply cannot be delivered, the driver tells the caller and not us.
    void sendReply(Parcel& reply, status_t status, uint32_t flags) {
        if (status == OK && reply.dataSize() > kLargestArea) status = TOO_LARGE;
        if (status != OK) [[unlikely]] {
            reply.freeData();
            static_cast<void>(reply.writeInt32(static_cast<int32_t>(status)));
            flags |= kStatusFlag;
        }
        channel_.push<Command::Reply>(pack(0, 0, flags, reply));
        await<Notice::Sent>();
        if (reply.objectsCount() == 0) return;
        unpin(reply);
        for (const ParcelObject& object : ParcelAccess::objects(reply)) released_.push_back(object.binder);
    }

    /// Leaves nothing undone on this thread. It may run destructors, so the thread must be free to call.
    void settle() {
        channel_.flush();
        if (!released_.empty()) dropReleased();
    }

    [[gnu::noinline]] void dropReleased() {
        while (!released_.empty()) {
            const sp<IBinder> last = std::move(released_.back());
            released_.pop_back();
        }
    }

    Process& process_;
    Device& device_;
    Channel channel_;
    Scratch requests_;
    Scratch replies_;
    std::vector<uint64_t> offsets_;
    std::vector<sp<IBinder>> released_;
    uint32_t answering_ = 0;  // How many callers wait for this thread's reply.
    bool looper_ = false;
    UniqueFd pollSet_;
};

}  // namespace binderpp::detail::kernel
