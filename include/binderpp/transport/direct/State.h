#pragma once

// What the direct transport keeps about objects, calls and links. Unless a field says otherwise, Core's lock guards it.

#include <binderpp/transport/Transport.h>
#include <binderpp/transport/direct/Channel.h>
#include <binderpp/transport/direct/Fifo.h>
#include <binderpp/transport/direct/Lane.h>
#include <binderpp/transport/direct/OnewayRing.h>

#include <memory>
#include <optional>
#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace binderpp::detail::direct {

struct Export;
struct Import;
struct Link;

/// One count in the `holds` of a local object or of a remote one. References::drop gives it up.
struct Hold {
    Export* local = nullptr;
    Import* remote = nullptr;
};

/// The table of a parcel that has arrived, and waits to be read.
struct Attachments {
    struct Entry {
        uint32_t offset;
        Hold binder;
        UniqueFd descriptor;
    };

    std::vector<Entry> entries;
    size_t descriptorCost = 0;  ///< Its descriptors, and the sockets that its binders made us open.
    status_t failure = OK;      ///< Why the table is not whole.
};

/// Oneway calls from one link to one object, copied out of the ring.
struct OnewayBatch {
    std::shared_ptr<Link> link;
    std::vector<std::byte> calls{};  ///< Each an OnewayHeader and its bytes, as in the ring.
    Fifo<Attachments> attachments{};
    size_t descriptors = 0;
};

/// A local object that other processes can reach. It stays alive while anything holds it.
struct Export {
    const sp<BBinder> object;  ///< May be read without the lock by whoever has a hold.
    const Secret secret;
    size_t holds = 0;
    uint32_t holders = 0;  ///< How many links it is lent over.
    Fifo<OnewayBatch> oneways{};
    bool onewaysScheduled = false;  ///< They are in the work queue or running, which counts as a hold.
    bool mayBeInTransit = false;    ///< A holder has gone without releasing it: see Orphans.
};

/// A remote object that this process holds.
struct Import {
    /// Releases that we owe to a process that is not the owner, and that keeps the object alive for us meanwhile.
    struct Debt {
        std::shared_ptr<Link> link;
        uint64_t count;
    };

    const Reference reference;
    const Handle handle;           ///< May be read without the lock by whoever has a hold.
    std::shared_ptr<Link> link{};  ///< To the owner. Null once the object is dead.
    Status death = DEAD_OBJECT;    ///< What calls give then.
    size_t holds = 0;
    uint64_t owed = 0;  ///< Releases that we owe to the owner.
    std::vector<Debt> debts{};

    uint64_t awaitedAcquire = 0;  ///< While not 0, the owner may not know yet that we hold the object.
    uint64_t awaitedBarrier = 0;  ///< While not 0, oneway calls may still be in the ring. It counts as a hold.
    uint64_t lastAnswer = 0;
    uint32_t holders = 0;  ///< As of the last answer.
    bool sentOneway = false;
    bool watched = false;
};

/// A lane on which the peer calls us.
struct CalleeLane final : ParcelLender {
    CalleeLane(std::shared_ptr<Link> owner, uint64_t number, Lane memory)
        : link(std::move(owner)), id(number), lane(std::move(memory)) {}

    Loan lend(size_t size) override { return size <= lane.replyBytes().size() ? Loan{lane.replyBytes()} : Loan{}; }

    const std::shared_ptr<Link> link;
    const uint64_t id;
    std::optional<Attachments> attachments;
    bool closed = false;
    bool busy = false;  ///< Its request is queued or being served, and the fields below belong to whoever has it.

    Lane lane;
    RequestHeader request{};
    std::vector<Token> chain;
    Spinner spinner;
};

/// A lane on which we call the peer.
struct CallerLane final : ParcelStorage {
    /// Takes a lane back from a parcel, on any thread and without the lock.
    class Lender {
    public:
        virtual void takeBack(CallerLane& lane) = 0;

    protected:
        ~Lender() = default;
    };

    CallerLane(Lender& from, std::shared_ptr<Link> owner, uint64_t number, Lane memory)
        : lender(from), link(std::move(owner)), id(number), lane(std::move(memory)) {}

    void giveBack(const std::byte* /*data*/) override { lender.takeBack(*this); }

    /// Makes the waiting thread look at the fields below.
    void alert() {
        alerted = true;
        lane.wakeCaller();
    }

    Lender& lender;
    const std::shared_ptr<Link> link;
    const uint64_t id;
    std::atomic<bool> alerted = false;
    std::optional<Attachments> attachments;
    Fifo<std::shared_ptr<CalleeLane>> nested;  ///< Calls for the waiting thread to serve.
    status_t failure = OK;                     ///< Why it can carry no more calls.
    uint64_t nonce = 0;                        ///< Of the token of the call that waits.
    uint32_t idleTicks = 0;

    // These belong to the thread that has borrowed the lane.
    Lane lane;
    uint32_t users = 0;  ///< The call, and the parcels whose bytes are in the lane.
    bool grown = false;  ///< It has carried enough to be worth giving back.
    uint32_t calleeCpu = ~0U;
    Spinner spinner;
};

/// A connection to another process. Either side can call the other over it, whoever dialled.
struct Link {
    enum class State {
        Undialled,  ///< We have no socket yet, or were refused for now. Messages wait.
        Greeting,
        Open,
        Closed,
    };

    /// An object that the peer has been sent or has acquired, and has yet to release `count` times.
    struct Lent {
        Hold hold;
        uint64_t count = 0;
    };

    Link(uint64_t number, bool weDialled, KeyedHash hash)
        : id(number), dialled(weDialled), lent(0, hash), calleeLanes(0, hash) {}

    const uint64_t id;
    const bool dialled;
    State state = State::Undialled;
    PeerId peer{};  ///< Fixed once the link is open, as is `caller`: both may then be read without the lock.
    Caller caller{};
    Status refusal;  ///< Why the last attempt to dial failed.

    Channel channel;
    bool dirty = false;        ///< It has something to send, or may have become idle.
    bool awaitsRoom = false;   ///< Its socket is watched for that.
    size_t unreadAnswers = 0;  ///< Messages that the peer has provoked since the channel was last empty.

    Mapping rings;
    OnewayRing outgoing;
    OnewayRing incoming;
    std::optional<uint32_t> ringIdleTicks;  ///< Empty while the outgoing ring has no pages to give back.

    std::unordered_map<Reference, Lent, KeyedHash> lent;
    size_t pins = 0;  ///< How many of those are not our own objects.
    std::unordered_set<Import*> imports;
    size_t debts = 0;

    Attachments unsealed;
    Fifo<Attachments> onewayAttachments;
    size_t parkedObjects = 0;  ///< In all the Attachments that came over this link.
    size_t parkedDescriptors = 0;

    std::unordered_map<uint64_t, std::shared_ptr<CalleeLane>, KeyedHash> calleeLanes;
    size_t openLanes = 0;  ///< Those, and closed ones that are still busy.
    std::unordered_map<uint64_t, std::unique_ptr<CallerLane>> callerLanes;
    std::vector<CallerLane*> idleLanes;
};

}  // namespace binderpp::detail::direct
