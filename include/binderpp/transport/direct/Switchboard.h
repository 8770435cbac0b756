#pragma once

#include <binderpp/transport/direct/Inbox.h>
#include <binderpp/transport/direct/LanePool.h>

namespace binderpp::detail::direct {

/// Reads links, passes each message to the part that it concerns, and ends links. It runs no user code and never
/// blocks, so any thread may do it. Needs Core's lock.
class Switchboard {
public:
    /// A peer that provokes this many answers and reads none loses its link.
    static constexpr size_t kMaxUnreadAnswers = size_t{1} << 18;

    Switchboard(Links& links, References& references, Tables& tables, Inbox& inbox, LanePool& lanes, Poller& poller)
        : links_(links), references_(references), tables_(tables), inbox_(inbox), lanes_(lanes), poller_(poller) {}

    void acceptWaiting() {
        links_.acceptWaiting([this](const std::shared_ptr<Link>& link) { pump(link); });
    }

    /// Handles what has arrived on `link`, or a fair share of it.
    void pump(const std::shared_ptr<Link>& link) {
        for (int round = 0; round < kRoundsPerTurn; ++round) {
            if (!isConnected(*link)) return;
            const size_t count = reader_.receive(link->channel.socket());
            for (size_t i = 0; i < count; ++i) {
                Packet packet = reader_.take(i);
                if (isConnected(*link)) handle(link, packet);
            }
            if (count < PacketReader::kBatch) return;
        }
        if (isConnected(*link)) poller_.revisitLink(link->channel.socket(), link->id);
    }

    void handle(const std::shared_ptr<Link>& link, Packet& packet) {
        if (packet.malformed) return expel(link, "it sent a malformed packet");
        if (packet.messages.empty()) return close(link, DEAD_OBJECT, link->state == Link::State::Open || link->dialled);

        auto descriptor = packet.descriptors.begin();
        for (const Message& message : packet.messages) {
            UniqueFd brought;
            if (message.bringsDescriptor() && descriptor != packet.descriptors.end())
                brought = std::move(*descriptor++);
            if (link->state == Link::State::Greeting) {
                greet(link, message, brought, packet.credentials);
            } else if (!handle(link, message, std::move(brought))) {
                expel(link, "it broke the protocol");
            }
            if (!isConnected(*link)) return;
        }
        if (link->unreadAnswers > kMaxUnreadAnswers + Tables::maxParked(links_.self().limit))
            expel(link, "it reads no answers");
    }

    void expel(const std::shared_ptr<Link>& link, std::string_view why) {
        if (link->state == Link::State::Closed) return;
        log(LogLevel::Warning, "closed the link to pid {} (uid {}): {}", link->caller.pid, link->caller.uid, why);
        close(link, failure(DEAD_OBJECT, "the link to the object's process was closed, as {}", why), false);
    }

    /// Tries again to connect a link that is undialled.
    void redial(const std::shared_ptr<Link>& link) {
        if (const Status status = links_.dial(*link); !status.isOk()) close(link, status, true);
    }

    /// Only the dialler closes an idle link, because only it can start to use one on which nothing is held.
    void closeIfIdle(const std::shared_ptr<Link>& link) {
        if (!link->dialled || !link->imports.empty() || !link->lent.empty() || link->debts > 0) return;
        if (link->state == Link::State::Open) {
            link->channel.post({Kind::Goodbye});
            link->channel.flush();  // If it does not get through, the hang-up releases as much.
        }
        close(link, DEAD_OBJECT, false);
    }

private:
    static constexpr int kRoundsPerTurn = 4;

    static bool isConnected(const Link& link) {
        return link.state == Link::State::Greeting || link.state == Link::State::Open;
    }

    void greet(const std::shared_ptr<Link>& link, const Message& message, const UniqueFd& rings,
               const std::optional<ucred>& peer) {
        if (!link->dialled) {
            if (!links_.greet(*link, message, rings)) close(link, DEAD_OBJECT, false);
        } else if (message.kind == Kind::Welcome && peer) {
            links_.welcomed(*link, *peer);
        } else if (message.kind == Kind::Refuse && Refusal{message.id} == Refusal::NoResources) {
            links_.refused(*link);
        } else if (message.kind == Kind::Refuse) {
            close(
                link,
                failure(BAD_TYPE,
                        "the other process speaks protocol version {} of the direct transport, and this one {}: build "
                        "both with the same release of binderpp",
                        message.number, kProtocolVersion),
                false);
        } else {
            expel(link, "it did not answer the greeting");
        }
    }

    bool handle(const std::shared_ptr<Link>& link, const Message& message, UniqueFd brought) {
        switch (message.kind) {
        case Kind::Goodbye: close(link, DEAD_OBJECT, false); return true;

        // Oneway calls that were sent before either of these must reach their queues first.
        case Kind::Acquire: return inbox_.drain(link) && (references_.onAcquire(*link, message), true);
        case Kind::Release:
            return inbox_.drain(link) && (references_.onRelease(*link, message.reference, message.id), true);
        case Kind::Acquired: references_.onAcquired(*link, message); return true;

        case Kind::OpenLane: return inbox_.openLane(link, message.id, brought);
        case Kind::RefuseLane: lanes_.onRefused(*link, message.id, static_cast<status_t>(message.number)); return true;
        case Kind::CloseLane: inbox_.closeLane(*link, message.id); return true;
        case Kind::RingLane: inbox_.ring(*link, message.id, std::nullopt); return true;
        case Kind::RingOneway: return inbox_.drain(link);

        case Kind::Binder: tables_.onBinder(link, message); return true;
        case Kind::Descriptor: tables_.onDescriptor(*link, message, std::move(brought)); return true;
        case Kind::SealRequest: inbox_.ring(*link, message.id, Tables::seal(*link)); return true;
        case Kind::SealReply: lanes_.onReplyTable(*link, message.id); return true;
        case Kind::SealOnewayCall: return inbox_.sealOneway(link);
        default: return false;
        }
    }

    /// `why` is what calls to the peer's objects give from now on.
    void close(const std::shared_ptr<Link>& link, const Status& why, bool died) {
        // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): `link` may be the last owner, and be erased.
        const std::shared_ptr<Link> keep = link;
        if (keep->state == Link::State::Open) inbox_.drain(keep);  // Oneway calls outlive their sender.
        links_.close(*keep, died);
        inbox_.onClosed(*keep);
        lanes_.onClosed(*keep);
        references_.onClosed(*keep, why);
    }

    Links& links_;
    References& references_;
    Tables& tables_;
    Inbox& inbox_;
    LanePool& lanes_;
    Poller& poller_;
    PacketReader reader_;
};

}  // namespace binderpp::detail::direct
