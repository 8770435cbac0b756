#pragma once

#include <binderpp/transport/direct/Tables.h>

namespace binderpp::detail::direct {

/// Takes incoming calls out of lanes and rings, and finds each its thread. Needs Core's lock.
///
/// A method that returns false has met something that no honest peer sends.
class Inbox {
public:
    /// Every lane is a mapping, and a process may have about 65,000. Past this many, a link gets only a few.
    static constexpr size_t kMaxLanesInAll = 16384;
    static constexpr size_t kLanesForEveryLink = 4;

    Inbox(Links& links, References& references, Tables& tables, WorkQueue& work)
        : links_(links), references_(references), tables_(tables), work_(work) {}

    // Lanes.

    bool openLane(const std::shared_ptr<Link>& link, uint64_t id, const UniqueFd& memory) {
        auto& lanes = link->calleeLanes;
        if (lanes.size() >= kMaxLanes || lanes.contains(id)) return false;
        const auto refuse = [&](status_t why) {
            ++link->unreadAnswers;
            links_.post(*link, {Kind::RefuseLane, static_cast<uint32_t>(why), id});
            return true;
        };
        if (!memory) return refuse(NO_DESCRIPTORS);
        // Lanes that the peer has closed count too, while their calls still wait.
        if (link->openLanes >= 2 * kMaxLanes) return refuse(BUFFER_FULL);
        if (laneCount_ >= kMaxLanesInAll && lanes.size() >= kLanesForEveryLink) return refuse(BUFFER_FULL);

        const size_t ours = links_.self().limit;
        Result<Mapping> mapping = mapSharedArea(memory.get(), Lane::sizeFor(ours, link->peer.limit));
        if (!mapping) return mapping.error() == NO_MEMORY && refuse(NO_MEMORY);
        lanes[id] = std::make_shared<CalleeLane>(link, id, Lane(*std::move(mapping), ours, link->peer.limit));
        ++link->openLanes;
        ++laneCount_;
        return true;
    }

    /// A call that has not started by now never will.
    void closeLane(Link& link, uint64_t id) {
        auto entry = link.calleeLanes.extract(id);
        if (!entry) return;
        CalleeLane& lane = *entry.mapped();
        lane.closed = true;
        tables_.discard(link, lane.attachments);
        if (!lane.busy) forget(lane);
    }

    /// The peer has rung a lane, and may have sent the table of its request.
    void ring(Link& link, uint64_t id, std::optional<Attachments> table) {
        const auto found = link.calleeLanes.find(id);
        if (found == link.calleeLanes.end()) return tables_.discard(link, table);
        const std::shared_ptr<CalleeLane>& lane = found->second;
        if (table) {
            tables_.discard(link, lane->attachments);
            lane->attachments = std::move(table);
        }
        if (!lane->busy && take(*lane)) route(lane);
    }

    /// A thread is done with a lane that it has served. Returns true if the lane is still its own, with a new request
    /// that it may serve at once. Only a `poolThread` is offered that, and only if nothing else waits.
    bool next(const std::shared_ptr<CalleeLane>& lane, bool poolThread) {
        if (poolThread && !work_.hasWork() && !work_.isStopped() && take(*lane)) {
            if (!findWaiter(lane->chain)) return true;
            lane->lane.setListening(false);
            return route(lane), false;
        }
        lane->lane.setListening(false);
        lane->busy = false;
        if (lane->closed) forget(*lane);
        if (take(*lane)) route(lane);
        return false;
    }

    /// Gives a request to the innermost thread of its chain that waits here, or else to the pool.
    void route(const std::shared_ptr<CalleeLane>& lane) {
        if (CallerLane* waiter = findWaiter(lane->chain)) {
            waiter->nested.push(lane);
            waiter->alert();
        } else if (work_.isStopped()) {
            reject(*lane, DEAD_OBJECT);
        } else {
            work_.push({.call = lane});
        }
    }

    /// Answers a request that was taken, without running it. Its lane is not being listened to.
    void reject(CalleeLane& lane, status_t why) {
        tables_.discard(*lane.link, lane.attachments);
        lane.lane.publishReply({why});
        lane.busy = false;
        if (lane.closed) forget(lane);
    }

    /// While a lane waits, calls whose chain has its token go to its thread.
    void startWaiting(CallerLane& lane) { waiters_.push_back(&lane); }
    void stopWaiting(CallerLane& lane) {
        *std::find(waiters_.rbegin(), waiters_.rend(), &lane) = waiters_.back();
        waiters_.pop_back();
        while (!lane.nested.empty()) route(lane.nested.pop());
    }

    // Oneway calls.

    bool sealOneway(const std::shared_ptr<Link>& link) {
        link->onewayAttachments.push(Tables::seal(*link));
        return link->onewayAttachments.size() <= Tables::maxParked(links_.self().limit) && drain(link);
    }

    /// Moves the calls in the ring to their objects' queues. `attention`: what some thread is sure to come back for.
    bool drain(const std::shared_ptr<Link>& link, uint32_t attention = OnewayRing::kAttendsNothing) {
        if (!readRing(link, attention)) return false;
        link->incoming.attend(attention);
        return readRing(link, attention);  // What was written before the sender could see that.
    }

    /// A batch has run, or never will.
    void finish(OnewayBatch& batch) {
        while (!batch.attachments.empty()) tables_.discard(*batch.link, batch.attachments.pop());
        batch.link->incoming.finish(batch.calls.size(), batch.descriptors);
    }

    /// Queues an object's oneway calls for the pool, behind whatever else waits.
    void schedule(Export& object) {
        if (std::exchange(object.onewaysScheduled, true)) return;
        work_.push({.oneways = references_.hold(object).local});
    }

    void onClosed(Link& link) {
        while (!link.calleeLanes.empty()) closeLane(link, link.calleeLanes.begin()->first);
        while (!link.onewayAttachments.empty()) tables_.discard(link, link.onewayAttachments.pop());
        tables_.discard(link, Tables::seal(link));
    }

private:
    /// Small, so that room comes back to the sender in steps and other objects get their turn.
    static constexpr size_t kBatchSize = size_t{16} << 10;

    /// Copies the header of a new request, and marks the lane busy. An impossible request is answered on the spot.
    bool take(CalleeLane& lane) {
        if (lane.closed || !lane.lane.hasRequest()) return false;
        if (!lane.lane.readRequest(lane.request, lane.chain))
            return lane.lane.publishReply({FAILED_TRANSACTION}), false;
        if (lane.request.hasObjects && !lane.attachments) return false;  // SealRequest will ring again.
        return lane.busy = true;
    }

    void forget(CalleeLane& lane) {
        --lane.link->openLanes;
        --laneCount_;
    }

    CallerLane* findWaiter(const std::vector<Token>& chain) const {
        for (size_t depth = chain.size(); depth-- > 0;) {
            const Token& token = chain[depth];
            if (token.process != links_.self().random) continue;
            for (CallerLane* waiter : waiters_) {
                if (waiter->nonce == token.nonce) return waiter;
            }
        }
        return nullptr;
    }

    bool readRing(const std::shared_ptr<Link>& link, uint32_t& attention) {
        OnewayRing& ring = link->incoming;
        Export* target = nullptr;
        OnewayHeader header{};
        for (size_t available = ring.unread(ring.position()); available > 0; available -= header.cost()) {
            if (available > OnewayRing::budgetFor(links_.self().limit) || !ring.peek(header, available)) return false;
            if (header.objects && link->onewayAttachments.empty()) break;  // SealOnewayCall will bring us back.
            if (!target || target->secret != header.target) target = references_.findExportOrOrphan(header.target);
            if (target) {
                append(batchFor(*target, link), header);
                attention = OnewayRing::attends(header.target);
            } else {
                ring.read(header, {}, false);
                if (header.objects) tables_.discard(*link, link->onewayAttachments.pop());
                ring.finish(header.cost(), header.descriptors());
            }
        }
        return true;
    }

    OnewayBatch& batchFor(Export& target, const std::shared_ptr<Link>& link) {
        if (target.oneways.empty() || target.oneways.back().link != link ||
            target.oneways.back().calls.size() >= kBatchSize) {
            target.oneways.push({link});
            schedule(target);
        }
        return target.oneways.back();
    }

    static void append(OnewayBatch& batch, const OnewayHeader& header) {
        const size_t start = batch.calls.size();
        batch.calls.resize(start + header.cost());
        std::memcpy(&batch.calls[start], &header, sizeof header);
        const auto data = std::span(batch.calls).subspan(start + sizeof header, header.size);
        batch.link->incoming.read(header, data, header.flags & IBinder::FLAG_CLEAR_BUF);
        if (header.objects) batch.attachments.push(batch.link->onewayAttachments.pop());
        batch.descriptors += header.descriptors();
    }

    Links& links_;
    References& references_;
    Tables& tables_;
    WorkQueue& work_;
    std::vector<CallerLane*> waiters_;
    size_t laneCount_ = 0;
};

}  // namespace binderpp::detail::direct
