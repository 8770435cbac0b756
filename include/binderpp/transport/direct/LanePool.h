#pragma once

#include <binderpp/transport/direct/Tables.h>

namespace binderpp::detail::direct {

/// The lanes on which this process calls others: opens them, lends them to calls and closes them. Needs Core's lock.
class LanePool {
public:
    /// Shared memory beyond a link's one small lane is given back after this many ticks without use.
    static constexpr uint32_t kIdleTicks = 20;
    static constexpr size_t kSmallMessage = size_t{16} << 10;

    LanePool(CallerLane::Lender& lender, Links& links, Tables& tables, Poller& poller)
        : lender_(lender), links_(links), tables_(tables), poller_(poller) {}

    /// The lane that was used last, as its memory is warm and its callee may still be listening. Null if none is idle.
    static CallerLane* borrowIdle(Link& link) {
        if (link.idleLanes.empty()) return nullptr;
        CallerLane* lane = link.idleLanes.back();
        link.idleLanes.pop_back();
        lane->users = 1;
        return lane;
    }

    /// `link` is open.
    Result<CallerLane*> open(const std::shared_ptr<Link>& link) {
        if (link->callerLanes.size() >= kMaxLanes) {
            return failure(BUFFER_FULL, "{} calls to the object's process are waiting already: try again later",
                           kMaxLanes);
        }
        if (link->channel.backlog() > Tables::kMaxBacklog) return BUFFER_FULL;
        const size_t ours = links_.self().limit;
        Result<NewSharedArea> area = createSharedArea("binderpp-lane", Lane::sizeFor(link->peer.limit, ours));
        if (!area) return area.error();

        const uint64_t id = ++lastId_;
        links_.post(*link, {Kind::OpenLane, 0, id}, area->descriptor);
        auto lane =
            std::make_unique<CallerLane>(lender_, link, id, Lane(std::move(area->mapping), link->peer.limit, ours));
        lane->users = 1;
        return (link->callerLanes[id] = std::move(lane)).get();
    }

    /// One user of the lane is done with it.
    void giveBack(CallerLane& lane) {
        if (--lane.users > 0) return;
        if (lane.failure != OK) return close(lane);
        lane.idleTicks = 0;
        lane.link->idleLanes.push_back(&lane);
        if (isSpare(lane)) poller_.requestTick();
    }

    void onReplyTable(Link& link, uint64_t id) {
        std::optional<Attachments> table = Tables::seal(link);
        // The lane is gone if the call timed out, and the late reply is dropped here with all that it holds.
        if (CallerLane* lane = find(link, id); lane && !isIdle(*lane)) {
            lane->attachments.swap(table);
            lane->alert();
        }
        tables_.discard(link, table);
    }

    void onRefused(Link& link, uint64_t id, status_t why) {
        if (CallerLane* lane = find(link, id)) fail(*lane, why == OK || why == DEAD_OBJECT ? FAILED_TRANSACTION : why);
    }

    void onClosed(Link& link) {
        while (!link.idleLanes.empty()) fail(*link.idleLanes.back(), DEAD_OBJECT);
        for (const auto& [id, lane] : link.callerLanes) fail(*lane, DEAD_OBJECT);
    }

    void tick(Link& link) {
        for (CallerLane* lane : std::vector(link.idleLanes)) {
            if (!isSpare(*lane)) continue;
            poller_.requestTick();
            if (++lane->idleTicks >= kIdleTicks) fail(*lane, TIMED_OUT);
        }
        if (!link.ringIdleTicks) return;
        if (++*link.ringIdleTicks >= kIdleTicks && link.outgoing.trim()) link.ringIdleTicks.reset();
        // Calls that a stuck peer never runs are no reason to keep waking.
        if (link.ringIdleTicks && *link.ringIdleTicks < 5 * kIdleTicks) poller_.requestTick();
    }

private:
    static CallerLane* find(Link& link, uint64_t id) {
        const auto found = link.callerLanes.find(id);
        return found == link.callerLanes.end() ? nullptr : found->second.get();
    }

    static bool isIdle(const CallerLane& lane) {
        return std::find(lane.link->idleLanes.begin(), lane.link->idleLanes.end(), &lane) != lane.link->idleLanes.end();
    }

    static bool isSpare(const CallerLane& lane) { return lane.grown || lane.link->callerLanes.size() > 1; }

    /// Closes an idle lane. One that is in use closes when it is given back.
    void fail(CallerLane& lane, status_t why) {
        lane.failure = why;
        if (std::erase(lane.link->idleLanes, &lane) > 0) return close(lane);
        lane.alert();
    }

    void close(CallerLane& lane) {
        const std::shared_ptr<Link> link = lane.link;
        tables_.discard(*link, lane.attachments);
        link->channel.cancelLane(lane.id);
        links_.post(*link, {Kind::CloseLane, 0, lane.id});
        link->callerLanes.erase(uint64_t{lane.id});
    }

    CallerLane::Lender& lender_;
    Links& links_;
    Tables& tables_;
    Poller& poller_;
    uint64_t lastId_ = 0;
};

}  // namespace binderpp::detail::direct
