#pragma once

#include <binderpp/transport/direct/References.h>

namespace binderpp::detail::direct {

/// Carries the tables of parcels, their binders and descriptors, over links. Needs Core's lock, except where it says.
///
/// Tables take the socket and not the shared memory, so that they stay in order with Acquire and Release, and so that
/// references are counted when they arrive, however long their parcel waits for a thread.
class Tables {
public:
    /// A peer that has left this many messages unread is sent no more tables.
    static constexpr size_t kMaxBacklog = size_t{1} << 16;

    Tables(Links& links, References& references) : links_(links), references_(references) {}

    static size_t countDescriptors(const Parcel& parcel) {
        const auto objects = ParcelAccess::objects(parcel);
        return static_cast<size_t>(
            std::count_if(objects.begin(), objects.end(), [](const auto& object) { return !object.binder; }));
    }

    /// Posts the table of `parcel` and then `seal`, or else nothing.
    Status send(Link& link, const Parcel& parcel, const Message& seal) {
        if (link.state == Link::State::Closed) return DEAD_OBJECT;
        const size_t count = countDescriptors(parcel);
        if (count > kMaxDescriptors)
            return failure(TOO_LARGE, "{} descriptors exceed the limit of {} for one call", count, kMaxDescriptors);
        if (link.channel.backlog() > kMaxBacklog || link.pins > maxParked(link.peer.limit) || !canHold(link, count))
            return BUFFER_FULL;

        std::vector<ParcelFileDescriptor> descriptors;
        for (const ParcelObject& object : ParcelAccess::objects(parcel)) {
            if (object.binder && !BinderAccess::isLocal(*object.binder)) continue;
            Status status = object.binder ? links_.listen() : keepOpen(object, descriptors);
            if (!status.isOk()) return status;
        }
        auto descriptor = descriptors.begin();
        for (const ParcelObject& object : ParcelAccess::objects(parcel)) {
            const auto offset = static_cast<uint32_t>(object.offset);
            if (object.binder) {
                links_.post(link, {Kind::Binder, offset, 0, references_.lend(link, references_.hold(object.binder))});
            } else {
                links_.post(link, {Kind::Descriptor, offset}, std::move(*descriptor++));
            }
        }
        links_.post(link, seal);
        return OK;
    }

    void onBinder(const std::shared_ptr<Link>& link, const Message& message) {
        if (!admit(*link)) return references_.decline(*link, message.reference);
        const size_t sockets = links_.size();
        link->unsealed.entries.push_back({message.number, references_.receive(link, message.reference), {}});
        if (links_.size() > sockets) chargeDescriptor(*link);
    }

    void onDescriptor(Link& link, const Message& message, UniqueFd descriptor) {
        if (!descriptor) return fail(link, NO_DESCRIPTORS);
        if (!admit(link)) return;
        link.unsealed.entries.push_back({message.number, {}, std::move(descriptor)});
        chargeDescriptor(link);
    }

    static Attachments seal(Link& link) { return std::exchange(link.unsealed, {}); }

    /// Gives `parcel`, which has its bytes, the table. It makes proxies, so the lock must NOT be held. Discard it
    /// after.
    static status_t deliver(Attachments& table, Parcel& parcel, TransportHost& host) {
        if (table.failure != OK) return table.failure;
        std::vector<ParcelObject> objects;
        objects.reserve(table.entries.size());
        for (Attachments::Entry& entry : table.entries) {
            ParcelObject& object = objects.emplace_back();
            object.offset = entry.offset;
            if (entry.binder.local) object.binder = entry.binder.local->object;
            if (entry.binder.remote) object.binder = host.proxyFor(entry.binder.remote->handle);
            object.owner = ParcelFileDescriptor(std::move(entry.descriptor));
            object.fd = object.owner.get();
        }
        return ParcelAccess::adoptObjects(parcel, std::move(objects)) ? OK : FAILED_TRANSACTION;
    }

    void discard(Link& link, const Attachments& table) {
        link.parkedObjects -= table.entries.size();
        link.parkedDescriptors -= table.descriptorCost;
        parkedDescriptors_ -= table.descriptorCost;
        for (const Attachments::Entry& entry : table.entries) references_.drop(entry.binder);
    }

    void discard(Link& link, std::optional<Attachments>& table) {
        if (table) discard(link, *table);
        table.reset();
    }

    /// Several times what the largest call can carry.
    static size_t maxParked(size_t receiverLimit) { return std::max(receiverLimit, kDefaultTransactionLimit) / 8; }

private:
    /// Descriptors that wait for a peer to read stay open here. Beyond one message's, a link gets a small share of
    /// ours.
    static bool canHold(const Link& link, size_t more) {
        const size_t held = link.channel.heldDescriptors();
        return held == 0 || more == 0 || held + more <= std::min(descriptorLimit() / 16, 2 * kMaxDescriptors);
    }

    /// The message may go out after the parcel has ended.
    static Status keepOpen(const ParcelObject& object, std::vector<ParcelFileDescriptor>& descriptors) {
        if (object.owner) return descriptors.push_back(object.owner), OK;
        Result<UniqueFd> copy = UniqueFd::duplicate(object.fd);
        if (!copy) return copy.error();
        descriptors.emplace_back(*std::move(copy));
        return OK;
    }

    bool admit(Link& link) {
        if (link.parkedObjects >= maxParked(links_.self().limit)) fail(link, BUFFER_FULL);
        if (link.unsealed.failure != OK) return false;
        ++link.parkedObjects;
        return true;
    }

    /// Calls that wait can tie up half our descriptors for one link, and three quarters for all.
    void chargeDescriptor(Link& link) {
        ++link.unsealed.descriptorCost;
        ++link.parkedDescriptors;
        ++parkedDescriptors_;
        const size_t limit = descriptorLimit();
        if (link.parkedDescriptors > std::min(limit / 2, 2 * kMaxDescriptors) || parkedDescriptors_ > limit / 4 * 3) {
            fail(link, NO_DESCRIPTORS);
        }
    }

    void fail(Link& link, status_t why) {
        discard(link, seal(link));
        link.unsealed.failure = why;
    }

    Links& links_;
    References& references_;
    size_t parkedDescriptors_ = 0;
};

}  // namespace binderpp::detail::direct
