#pragma once

// What processes say to each other on a link, and the limits that they hold each other to. Lane.h and OnewayRing.h
// have the layouts in shared memory. Every layout is the same for 32-bit and 64-bit programs.

#include <binderpp/detail/Wire.h>

#include <cstddef>
#include <cstdint>

namespace binderpp::detail::direct {

/// Changes with any layout or meaning. The size of a Message, Hello and Refuse never change, so that any two versions
/// can tell that they differ.
inline constexpr uint32_t kProtocolVersion = 1;
inline constexpr uint64_t kMagic = fourLetters("bnpp");

inline constexpr size_t kMinTransactionLimit = size_t{4} << 10;
inline constexpr size_t kMaxTransactionLimit = size_t{64} << 20;
inline constexpr size_t kMaxDescriptors = 512;  ///< In one message, and in all of a link's unfinished oneway calls.
inline constexpr size_t kMaxLanes = 256;        ///< Synchronous calls at once, each way on a link.
inline constexpr size_t kMaxChain = 256;        ///< Calls that enclose one call.
inline constexpr size_t kMessagesPerPacket = 64;
inline constexpr size_t kDescriptorsPerPacket = 32;

/// A process. It is also the name of its socket, so nobody can misstate its limit and still reach it.
struct PeerId {
    uint64_t random;
    uint32_t uid;
    uint32_t limit;  ///< The largest transaction that it receives.

    bool operator==(const PeerId&) const = default;
    bool hasValidLimit() const {
        return limit >= kMinTransactionLimit && limit <= kMaxTransactionLimit && limit % 16 == 0;
    }
};

/// Random bits that name an object in its process. To know them is the right to call it.
struct Secret {
    uint64_t low;
    uint64_t high;

    bool operator==(const Secret&) const = default;
};

/// The context manager's object, which anyone may call.
inline constexpr Secret kRootSecret{};

struct Reference {
    PeerId owner;
    Secret secret;

    bool operator==(const Reference&) const = default;
};

/// Stands for one synchronous call while its caller waits. A call carries those of all the calls that led to it.
struct Token {
    uint64_t process;  ///< The caller's PeerId::random.
    uint64_t nonce;
};

enum class Kind : uint32_t {
    Hello = 1,  ///< First from the dialler. number: version, id: kMagic, reference.owner: itself. Brings the rings.
    Refuse,     ///< The answer before a hang-up. number: version, id: a Refusal.
    Welcome,    ///< The other answer. Brings the listener's credentials.
    Goodbye,    ///< The hang-up that follows is no death.

    Acquire,   ///< Adds one to what the sender owes for `reference`, which is the receiver's. id: a serial number.
    Acquired,  ///< The answer, with the same fields. number: how many hold the object, 0 if there is none.
    Release,   ///< Gives back `id` of the times that `reference` was acquired from, or sent by, the receiver.

    OpenLane,    ///< id: a number that the caller has not used before. Brings the lane's memory.
    RefuseLane,  ///< From the callee. id: the lane, number: a status_t.
    CloseLane,   ///< From the caller. id: the lane.
    RingLane,    ///< There is a request in lane `id`.
    RingOneway,  ///< There are calls in the ring.

    Binder,          ///< An entry for a parcel's table. number: its offset. The receiver owes a Release.
    Descriptor,      ///< The same, and brings the descriptor.
    SealRequest,     ///< The entries since the last seal belong to the request in lane `id`, which is ready.
    SealReply,       ///< They belong to the reply in lane `id`.
    SealOnewayCall,  ///< They belong to the next call in the ring that has objects, which is ready.
};

enum class Refusal : uint64_t { Version = 1, NoResources };

/// A packet on a link is one or more of these. Its descriptors go, in order, to the messages that bring one.
struct Message {
    Kind kind;
    uint32_t number = 0;
    uint64_t id = 0;
    Reference reference{};

    bool bringsDescriptor() const { return kind == Kind::Hello || kind == Kind::OpenLane || kind == Kind::Descriptor; }
};
static_assert(sizeof(Message) == 48);

/// For tables whose keys a peer chooses: without the seed it cannot make them collide.
struct KeyedHash {
    uint64_t seed = 0;

    size_t operator()(uint64_t word) const { return fold(word); }
    size_t operator()(const Secret& secret) const { return fold(secret.low, secret.high); }
    size_t operator()(const PeerId& peer) const { return fold(peer.random, uint64_t{peer.uid} << 32 | peer.limit); }
    size_t operator()(const Reference& reference) const {
        return fold((*this)(reference.owner), (*this)(reference.secret));
    }

private:
    template <class... Words>
    size_t fold(Words... words) const {
        uint64_t state = seed;
        for (const uint64_t word : {uint64_t{words}...}) {
            state = (state ^ word) * (seed | 1);
            state ^= state >> 32;
        }
        return static_cast<size_t>(state);
    }
};

}  // namespace binderpp::detail::direct
