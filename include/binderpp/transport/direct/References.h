#pragma once

#include <binderpp/transport/direct/Links.h>
#include <binderpp/transport/direct/Orphans.h>
#include <binderpp/transport/direct/Random.h>
#include <binderpp/transport/direct/WorkQueue.h>

namespace binderpp::detail::direct {

/// Counts who holds which object, across processes, and never waits. Needs Core's lock.
///
/// There is one rule: whoever sends a reference keeps the object alive until the receiver releases it on that link.
/// A receiver that got it from the owner keeps it until it is done with the object. One that got it from anyone else
/// first acquires it from the owner, and releases the sender once the owner has answered.
class References {
public:
    References(Links& links, WorkQueue& work, Random& random, KeyedHash hash)
        : links_(links),
          work_(work),
          random_(random),
          exports_(0, hash),
          orphans_(hash),
          importsByReference_(0, hash) {}

    Export* findExport(const Secret& secret) {
        const auto found = exports_.find(secret);
        return found == exports_.end() ? nullptr : &found->second;
    }

    /// The result may have no hold yet, so hold it at once.
    Export* findExportOrOrphan(const Secret& secret) {
        if (Export* known = findExport(secret)) return known;
        const sp<BBinder> orphan = orphans_.find(secret);
        return orphan ? &addExport(orphan) : nullptr;
    }

    /// `handle` must be held.
    Import& import(Handle handle) { return *imports_[handle - 1]; }

    // Holds.

    Hold hold(Export& object) { return ++object.holds, Hold{&object, nullptr}; }
    Hold hold(Import& object) { return ++object.holds, Hold{nullptr, &object}; }

    /// For a local object, this process must be listening.
    Hold hold(const sp<IBinder>& binder) {
        if (!BinderAccess::isLocal(*binder)) return hold(import(static_cast<Handle>(BinderAccess::id(*binder))));
        const auto known = exportsById_.find(BinderAccess::id(*binder));
        if (known != exportsById_.end()) return hold(*known->second);
        return hold(addExport(sp<BBinder>::fromExisting(binder->localBinder())));
    }

    void drop(Hold held) {
        if (held.local && --held.local->holds == 0) retire(*held.local);
        if (held.remote && --held.remote->holds == 0) retire(*held.remote);
    }

    /// The context manager's object, which is held for good.
    void exportRoot(const sp<BBinder>& object) {
        orphans_.take(*object);
        hold(addExport(object, kRootSecret));
    }

    // Sending.

    /// Records that the peer of `link` owes one more Release, and takes over the hold. Returns the object's name.
    Reference lend(Link& link, Hold held) {
        const Reference reference = held.local ? Reference{links_.self(), held.local->secret} : held.remote->reference;
        Link::Lent& lent = link.lent[reference];
        if (lent.count++ > 0) {
            drop(held);
        } else {
            lent.hold = held;
            if (held.local) ++held.local->holders;
            if (held.remote) ++link.pins;
        }
        return reference;
    }

    void onAcquire(Link& link, Message message) {
        Export* object = findOurs(message.reference);
        if (object) lend(link, hold(*object));
        message.kind = Kind::Acquired;
        message.number = object ? object->holders : 0;
        answer(link, message);
    }

    /// A peer can give back only what was lent over its own link, so too many releases harm nobody else.
    void onRelease(Link& link, const Reference& reference, uint64_t count) {
        const auto found = link.lent.find(reference);
        if (found == link.lent.end()) return;
        Link::Lent& lent = found->second;
        lent.count -= std::min(count, lent.count);
        if (lent.count > 0) return;
        const Hold held = lent.hold;
        link.lent.erase(found);
        reclaim(link, held);
    }

    // Receiving.

    /// A hold on what the peer of `from` has sent. A reference to nothing gives an object that is dead.
    Hold receive(const std::shared_ptr<Link>& from, const Reference& reference) {
        if (Export* home = findOurs(reference)) {
            return decline(*from, reference), hold(*home);
        }
        const bool fromOwner = reference.owner == from->peer;
        Import* object = findImport(reference, fromOwner);
        if (!object && fromOwner) bind(*(object = &addImport(reference)), from);
        if (!object) object = &acquire(reference);

        if (object->link == from) {
            ++object->owed;
        } else if (object->awaitedAcquire == 0) {
            decline(*from, reference);
        } else if (!object->debts.empty() && object->debts.back().link == from) {
            ++object->debts.back().count;
        } else {
            object->debts.push_back({from, 1});
            ++from->debts;
        }
        return hold(*object);
    }

    /// Gives back at once what the peer of `from` has sent.
    void decline(Link& from, const Reference& reference) { answer(from, {Kind::Release, 0, 1, reference}); }

    /// A hold on an object that needs no introduction: the manager's.
    Hold reach(const Reference& reference) {
        Import* known = findImport(reference, true);
        return hold(known ? *known : acquire(reference));
    }

    /// Sends a living object's owner an Acquire. Returns its serial number, for comparing with `lastAnswer`.
    uint64_t ask(Import& object) {
        ++object.owed;
        links_.post(*object.link, {Kind::Acquire, 0, ++lastSerial_, object.reference});
        return lastSerial_;
    }

    void onAcquired(Link& link, const Message& message) {
        Import* object = findImport(message.reference, false);
        // An earlier answer is for an earlier Import of the same object, whose Release may have ended it since.
        if (!object || object->link.get() != &link || message.id < object->awaitedAcquire) return;
        if (message.number == 0) return kill(*object, DEAD_OBJECT);
        object->lastAnswer = message.id;
        object->holders = message.number;
        object->awaitedAcquire = 0;
        repay(*object);
        if (object->awaitedBarrier != 0 && message.id >= object->awaitedBarrier) {
            object->awaitedBarrier = 0;
            drop({nullptr, object});
        }
    }

    // Death.

    void watch(Import& object) {
        object.watched = true;
        if (!object.link) announce(object);
    }

    /// All that the peer owned is dead, and all that it held is released.
    void onClosed(Link& link, const Status& why) {
        while (!link.imports.empty()) kill(**link.imports.begin(), why);
        for (const auto& [reference, lent] : link.lent) {
            if (lent.hold.local) lent.hold.local->mayBeInTransit = true;
            reclaim(link, lent.hold);
        }
        link.lent.clear();
    }

private:
    Export* findOurs(const Reference& reference) {
        return reference.owner == links_.self() ? findExportOrOrphan(reference.secret) : nullptr;
    }

    Export& addExport(const sp<BBinder>& object) {
        const std::optional<Secret> earlier = orphans_.take(*object);
        Export& added = addExport(object, earlier ? *earlier : Secret{random_.next() | 1, random_.next()});
        added.mayBeInTransit = earlier.has_value();
        return added;
    }

    Export& addExport(const sp<BBinder>& object, const Secret& secret) {
        Export& added = exports_.try_emplace(secret, Export{object, secret}).first->second;
        exportsById_[BinderAccess::id(*object)] = &added;
        return added;
    }

    void retire(Export& object) {
        if (object.mayBeInTransit && object.object->getStrongCount() > 1) orphans_.add(object.object, object.secret);
        work_.push({.released = object.object});  // Its destructor is the user's code.
        const auto known = exportsById_.find(BinderAccess::id(*object.object));
        if (known != exportsById_.end() && known->second == &object) exportsById_.erase(known);
        exports_.erase(Secret(object.secret));
    }

    /// `revive`: there is reason to think that the owner lives, so an Import that lost its link is passed over.
    Import* findImport(const Reference& reference, bool revive) {
        const auto found = importsByReference_.find(reference);
        return found == importsByReference_.end() || (revive && !found->second->link) ? nullptr : found->second;
    }

    Import& addImport(const Reference& reference) {
        if (freeHandles_.empty()) {
            imports_.emplace_back();
            freeHandles_.push_back(static_cast<Handle>(imports_.size()));
        }
        const Handle handle = freeHandles_.back();
        freeHandles_.pop_back();
        imports_[handle - 1] = std::make_unique<Import>(Import{reference, handle});
        return *(importsByReference_[reference] = imports_[handle - 1].get());
    }

    static void bind(Import& object, const std::shared_ptr<Link>& link) {
        object.link = link;
        link->imports.insert(&object);
    }

    Import& acquire(const Reference& reference) {
        Import& object = addImport(reference);
        if (const Result<std::shared_ptr<Link>> link = links_.to(reference.owner)) {
            bind(object, *link);
            object.awaitedAcquire = ask(object);
        } else {
            object.death = link.error();
        }
        return object;
    }

    void retire(Import& object) {
        if (object.link && std::exchange(object.sentOneway, false)) {
            // The owner empties the ring before it answers. Until then the sender must keep the object alive for those
            // calls, and a later proxy must use this link, or its calls could overtake them.
            object.awaitedBarrier = ask(object);
            hold(object);
            return;
        }
        if (object.link) {
            links_.post(*object.link, {Kind::Release, 0, object.owed, object.reference});
            object.link->imports.erase(&object);
        }
        repay(object);
        if (findImport(object.reference, false) == &object) importsByReference_.erase(object.reference);
        freeHandles_.push_back(object.handle);
        imports_[object.handle - 1].reset();
    }

    void kill(Import& object, const Status& why) {
        links_.touch(*object.link);
        object.link->imports.erase(&object);
        object.link = nullptr;
        object.death = why;
        object.awaitedAcquire = 0;
        repay(object);
        if (object.watched) announce(object);
        if (std::exchange(object.awaitedBarrier, 0) != 0) drop({nullptr, &object});
    }

    void announce(Import& object) { work_.push({.death = hold(object).remote}); }

    void repay(Import& object) {
        for (const Import::Debt& debt : std::exchange(object.debts, {})) {
            --debt.link->debts;
            answer(*debt.link, {Kind::Release, 0, debt.count, object.reference});
        }
    }

    void reclaim(Link& link, Hold held) {
        if (held.local) --held.local->holders;
        if (held.remote) --link.pins;
        links_.touch(link);
        drop(held);
    }

    void answer(Link& link, const Message& message) {
        ++link.unreadAnswers;
        links_.post(link, message);
    }

    Links& links_;
    WorkQueue& work_;
    Random& random_;
    std::unordered_map<Secret, Export, KeyedHash> exports_;
    std::unordered_map<uint64_t, Export*> exportsById_;
    Orphans orphans_;
    std::vector<std::unique_ptr<Import>> imports_;  // By handle, less 1.
    std::vector<Handle> freeHandles_;
    std::unordered_map<Reference, Import*, KeyedHash> importsByReference_;
    uint64_t lastSerial_ = 0;
};

}  // namespace binderpp::detail::direct
