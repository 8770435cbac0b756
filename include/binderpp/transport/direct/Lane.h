#pragma once

#include <binderpp/Deadline.h>
#include <binderpp/detail/LoadOnce.h>
#include <binderpp/transport/direct/Protocol.h>
#include <binderpp/transport/direct/SharedArea.h>
#include <binderpp/transport/direct/Spinner.h>

#include <linux/futex.h>
#include <sys/syscall.h>
#include <cstring>
#include <span>
#include <vector>

namespace binderpp::detail::direct {

struct RequestHeader {
    uint32_t code;
    uint32_t flags;
    uint32_t size;
    uint32_t hasObjects;  ///< They come over the link, and SealRequest announces the request.
    uint32_t outerCalls;  ///< How many tokens the lane holds besides `token`.
    uint32_t cpu;
    Secret target;
    Token token;
};

struct ReplyHeader {
    status_t status = OK;
    uint32_t size = 0;  ///< With TOO_LARGE, the size that did not fit, or 0 if a handler returned that status.
    uint32_t hasObjects = 0;
    uint32_t cpu = 0;
};

/// One side's view of the shared memory that carries one synchronous call at a time.
///
/// The caller writes a request and numbers it; the callee writes the reply and gives it the same number. A side wakes
/// the other only if that has said it is not looking, so calls in quick succession need no system call. The peer can
/// rewrite any of it at any time, so headers are copied before they are checked.
class Lane {
public:
    static size_t sizeFor(size_t calleeLimit, size_t callerLimit) {
        return replyOffset(calleeLimit) + roundUp(sizeof(ReplySide) + callerLimit, kRegionAlignment) + kRegionAlignment;
    }

    Lane(Mapping memory, size_t calleeLimit, size_t callerLimit)
        : memory_(std::move(memory)),
          request_(reinterpret_cast<RequestSide*>(memory_.data())),
          reply_(reinterpret_cast<ReplySide*>(memory_.data() + replyOffset(calleeLimit))),
          requestBytes_(reinterpret_cast<std::byte*>(request_ + 1), calleeLimit),
          replyBytes_(reinterpret_cast<std::byte*>(reply_ + 1), callerLimit) {}

    std::span<std::byte> requestBytes() const { return requestBytes_; }
    std::span<std::byte> replyBytes() const { return replyBytes_; }

    // The caller's side.

    /// Hands over the request, whose bytes are in place. Returns whether the callee will see it without being rung.
    bool publishRequest(RequestHeader header, std::span<const Token> outerCalls) {
        if (!outerCalls.empty()) std::memcpy(tokens(), outerCalls.data(), outerCalls.size_bytes());
        header.outerCalls = static_cast<uint32_t>(outerCalls.size());
        header.cpu = currentCpu();
        std::memcpy(request_->header, &header, sizeof header);
        // Releases the bytes to the load in hasRequest. Sequentially consistent like the load below, and like the store
        // in setListening and the load that follows it: so the callee sees the request, or we see that it has left.
        request_->number.store(++number_);
        return reply_->calleeListens.load() != 0;
    }

    /// Acquires the reply from the store in publishReply.
    bool hasReply() const { return reply_->number.load() == number_; }
    ReplyHeader readReply() const { return loadOnce<ReplyHeader>(reply_->header); }

    template <class Ready>
    void spinForReply(Spinner& spinner, Ready ready) const {
        spin(spinner, reply_->number, request_->number, ready);
    }

    /// Sleeps unless `ready`, until `wakeCaller`, `deadline` or a signal.
    template <class Ready>
    void sleepUnless(Ready ready, Clock::time_point deadline) {
        // Sequentially consistent like the loads in `ready`, the stores that they read and the load in wakeCaller: so
        // we see the event, or whoever caused it sees that we sleep.
        request_->callerSleeps.store(1);
        if (!ready()) futex(FUTEX_WAIT, 1, deadline);
        request_->callerSleeps.store(0, std::memory_order_relaxed);  // Only spares the callee a needless wake-up.
    }

    /// For the callee, and for the caller's other threads, after they have stored what the caller waits for.
    void wakeCaller() const {
        if (request_->callerSleeps.load() == 0) return;
        request_->callerSleeps.store(0);  // A wait that has not begun yet now fails, as the word has changed.
        futex(FUTEX_WAKE, 1, kNever);
    }

    // The callee's side.

    bool hasRequest() const { return request_->number.load() != number_; }

    template <class Ready>
    void spinForRequest(Spinner& spinner, Ready ready) const {
        spin(spinner, request_->number, reply_->number, ready);
    }

    /// Copies the header, and in `chain` the tokens with the innermost last. False if the header is impossible.
    bool readRequest(RequestHeader& header, std::vector<Token>& chain) {
        offered_ = request_->number.load();  // Acquires the request from the store in publishRequest.
        header = loadOnce<RequestHeader>(request_->header);
        if (header.size > requestBytes_.size() || header.outerCalls > kMaxChain) return false;
        chain.resize(header.outerCalls + size_t{1});
        if (header.outerCalls > 0) std::memcpy(chain.data(), tokens(), header.outerCalls * sizeof(Token));
        chain.back() = header.token;
        return true;
    }

    /// Says whether a thread will look for the next request. After `false`, ask hasRequest once more.
    void setListening(bool listening) {
        if (std::exchange(listening_, listening) != listening) reply_->calleeListens.store(listening);
    }

    /// Answers the request that was last read. The reply's bytes are in place.
    void publishReply(ReplyHeader header) {
        header.cpu = currentCpu();
        std::memcpy(reply_->header, &header, sizeof header);
        reply_->number.store(number_ = offered_);  // Releases the bytes to hasReply, and see sleepUnless.
        wakeCaller();
    }

private:
    // Each side's bytes follow its header at once, so a small message is a few neighbouring cache lines.
    struct alignas(64) RequestSide {
        SharedWord callerSleeps;
        std::byte gap[kApart - 4];
        SharedWord number;
        alignas(8) std::byte header[sizeof(RequestHeader)];
    };
    struct alignas(8) ReplySide {
        SharedWord calleeListens;
        std::byte gap[kApart - 4];
        SharedWord number;
        alignas(8) std::byte header[sizeof(ReplyHeader)];
    };
    static_assert(sizeof(RequestHeader) == 56 && sizeof(RequestSide) == 192 && sizeof(ReplySide) == 152);

    static size_t replyOffset(size_t calleeLimit) {
        return roundUp(sizeof(RequestSide) + calleeLimit, kRegionAlignment);
    }

    /// A small call is mostly a wait for cache lines, so they travel together. Each poll of `theirs` also asks for the
    /// bytes behind it, and the lines of `ours` are on their way while the message is read.
    template <class Ready>
    static void spin(Spinner& spinner, const SharedWord& theirs, const SharedWord& ours, Ready ready) {
        const auto eachLine = [](const SharedWord& first, auto prefetch) {
            for (const size_t line : {0U, 1U, 2U})
                prefetch(reinterpret_cast<const std::byte*>(&first) + line * kCacheLine);
        };
        spinner.spin([&] { return eachLine(theirs, prefetchToRead), ready(); });
        eachLine(ours, prefetchToWrite);
    }

    /// In the last region, which only nested calls touch.
    std::byte* tokens() const { return memory_.data() + memory_.size() - kRegionAlignment; }

    void futex(int operation, uint32_t value, Clock::time_point deadline) const {
        struct {
            long seconds;
            long nanoseconds;
        } timeout{};  // SYS_futex takes longs, even where time_t is wider.
        if (deadline != kNever) {
            using namespace std::chrono;
            const nanoseconds left = std::clamp<nanoseconds>(deadline - Clock::now(), nanoseconds(0), hours(1));
            timeout = {static_cast<long>(left / seconds(1)), static_cast<long>((left % seconds(1)).count())};
        }
        ::syscall(SYS_futex, &request_->callerSleeps, operation, value, deadline == kNever ? nullptr : &timeout,
                  nullptr, 0);
    }

    Mapping memory_;
    RequestSide* request_;
    ReplySide* reply_;
    std::span<std::byte> requestBytes_;
    std::span<std::byte> replyBytes_;
    uint32_t number_ = 0;   // Of the last request that this side made or answered.
    uint32_t offered_ = 0;  // Of the last request that the callee read.
    bool listening_ = false;
};

}  // namespace binderpp::detail::direct
