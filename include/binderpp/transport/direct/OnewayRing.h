#pragma once

#include <binderpp/transport/direct/Cpu.h>
#include <binderpp/transport/direct/Protocol.h>
#include <binderpp/transport/direct/SharedArea.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <span>

namespace binderpp::detail::direct {

/// What precedes the bytes of each oneway call.
struct OnewayHeader {
    uint32_t code;
    uint32_t flags;
    uint32_t size;
    uint32_t objects;  ///< 0, or 1 more than the number of descriptors among them.
    Secret target;

    /// The room that it takes in the ring, and so of the budget.
    size_t cost() const { return sizeof(OnewayHeader) + roundUp(size, 8); }
    uint32_t descriptors() const { return objects > 0 ? objects - 1 : 0; }
};
static_assert(sizeof(OnewayHeader) == 32);

/// One side's view of the shared memory that carries a link's oneway calls in one direction.
///
/// The receiver copies calls out as they come, but gives their room back only when they have run. So one budget bounds
/// both the ring and the receiver's queues, and the sender knows, without waiting, whether a call fits.
class OnewayRing {
public:
    /// The receiver's word on what needs no bell: nothing, everything, or calls to one object. Those run one at a time
    /// anyway, and the thread that runs them looks at the ring afterwards.
    static constexpr uint32_t kAttendsNothing = 0;
    static constexpr uint32_t kAttendsEverything = 1;
    static uint32_t attends(const Secret& target) { return static_cast<uint32_t>(target.low) | 2; }

    static size_t budgetFor(size_t receiverLimit) { return receiverLimit / 2 + sizeof(OnewayHeader); }
    static size_t sizeFor(size_t receiverLimit) { return kRegionAlignment + capacityFor(receiverLimit); }

    OnewayRing() = default;
    OnewayRing(std::byte* memory, size_t receiverLimit)
        : shared_(reinterpret_cast<Shared*>(memory)),
          bytes_(memory + kRegionAlignment, capacityFor(receiverLimit)),
          budget_(budgetFor(receiverLimit)) {}

    explicit operator bool() const { return shared_ != nullptr; }

    // The sender's side.

    bool hasRoomFor(const OnewayHeader& header) {
        if (fits(header)) return true;
        // Acquires from the stores in `finish`: the receiver has copied out all that we may now overwrite.
        finished_ = shared_->finished.load(std::memory_order_acquire);
        finishedDescriptors_ = shared_->finishedDescriptors.load(std::memory_order_acquire);
        return fits(header);
    }

    /// Adds a call for which there is room. Returns whether the receiver must be rung.
    bool write(const OnewayHeader& header, std::span<const std::byte> data) {
        copyIn(position_, std::as_bytes(std::span(&header, 1)));
        copyIn(position_ + uint32_t{sizeof header}, data);
        advance(header);
        prefetchRoom();
        shared_->cpu.store(currentCpu(), std::memory_order_relaxed);  // A hint, which orders nothing.
        // Releases the call to the load in `unread`. Sequentially consistent like the load below, and like the store in
        // `attend` and the load that follows it: so the receiver sees the call, or we see that it is not looking.
        shared_->written.store(position_);
        const uint32_t attention = shared_->attention.load();
        if (attention == kAttendsEverything || attention == attends(header.target)) return false;
        shared_->attention.store(kAttendsEverything);  // One bell is enough until the receiver has heard it.
        return true;
    }

    /// Returns the ring's pages to the system. False if calls are still in it.
    bool trim() {
        if (shared_->finished.load(std::memory_order_acquire) != position_) return false;  // As in hasRoomFor.
        ::madvise(bytes_.data(), bytes_.size(), MADV_REMOVE);
        return true;
    }

    // The receiver's side.

    uint32_t position() const { return position_; }
    uint32_t senderCpu() const { return shared_->cpu.load(std::memory_order_relaxed); }

    /// How many bytes the sender claims to have written past `position`. It needs no lock.
    size_t unread(uint32_t position) const { return shared_->written.load() - position; }

    /// Ask `unread` afterwards.
    void attend(uint32_t attention) { shared_->attention.store(attention); }

    /// Copies the next call's header. False if the sender has broken the budget, or lied about `available` bytes.
    bool peek(OnewayHeader& header, size_t available) const {
        copyOut(position_, std::as_writable_bytes(std::span(&header, 1)));
        asm volatile("" : : : "memory");  // What is checked must be this copy.
        return header.size <= budget_ && header.cost() <= available && fits(header);
    }

    /// Copies the call's bytes, or as many as `data` holds, and moves past it.
    void read(const OnewayHeader& header, std::span<std::byte> data, bool wipe) {
        const uint32_t start = position_ + uint32_t{sizeof header};
        copyOut(start, data);
        if (wipe)
            eachPart(start, header.size, [](std::byte* part, size_t, size_t size) { ::explicit_bzero(part, size); });
        advance(header);
    }

    /// Gives back the room of calls that have run.
    void finish(size_t cost, size_t descriptors) {
        finished_ += static_cast<uint32_t>(cost);
        finishedDescriptors_ += static_cast<uint32_t>(descriptors);
        // Both release to the loads in hasRoomFor.
        shared_->finishedDescriptors.store(finishedDescriptors_, std::memory_order_release);
        shared_->finished.store(finished_, std::memory_order_release);
    }

private:
    // Positions and counts only grow, and wrap around at 2^32.
    struct Shared {
        alignas(kApart) SharedWord written;
        SharedWord cpu;
        alignas(kApart) SharedWord attention;
        alignas(kApart) SharedWord finished;
        SharedWord finishedDescriptors;
    };

    static size_t capacityFor(size_t limit) { return std::max(kRegionAlignment, std::bit_ceil(budgetFor(limit))); }

    bool fits(const OnewayHeader& header) const {
        return uint64_t{position_ - finished_} + header.cost() <= budget_ &&
               uint64_t{descriptors_ - finishedDescriptors_} + header.descriptors() <= kMaxDescriptors;
    }

    void advance(const OnewayHeader& header) {
        position_ += static_cast<uint32_t>(header.cost());
        descriptors_ += header.descriptors();
    }

    /// The receiver read these lines on the last lap. The store that ends a `write` would wait for each to come back.
    void prefetchRoom() const {
        for (const size_t line : {8U, 9U, 10U})
            prefetchToWrite(&bytes_[(position_ + line * kCacheLine) & (bytes_.size() - 1)]);
    }

    /// Calls `visit(part, offset, size)` for the one or two parts of the ring that hold `size` bytes at `position`.
    template <class Visit>
    void eachPart(uint32_t position, size_t size, Visit visit) const {
        const size_t start = position & (bytes_.size() - 1);
        const size_t room = bytes_.size() - start;
        if (size <= room) [[likely]] {
            if (size > 0) visit(bytes_.data() + start, 0, size);
        } else {
            visit(bytes_.data() + start, 0, room);
            visit(bytes_.data(), room, size - room);
        }
    }

    void copyIn(uint32_t position, std::span<const std::byte> from) {
        eachPart(position, from.size(),
                 [&](std::byte* part, size_t at, size_t size) { std::memcpy(part, &from[at], size); });
    }

    void copyOut(uint32_t position, std::span<std::byte> to) const {
        eachPart(position, to.size(),
                 [&](std::byte* part, size_t at, size_t size) { std::memcpy(&to[at], part, size); });
    }

    Shared* shared_ = nullptr;
    std::span<std::byte> bytes_;
    size_t budget_ = 0;
    uint32_t position_ = 0;     // How far this side has written or read.
    uint32_t descriptors_ = 0;  // How many descriptors those calls had.
    uint32_t finished_ = 0;     // The receiver's own count, or the last that the sender saw of it.
    uint32_t finishedDescriptors_ = 0;
};

}  // namespace binderpp::detail::direct
