#pragma once

#include <binderpp/transport/direct/Directory.h>
#include <binderpp/transport/direct/Poller.h>
#include <binderpp/transport/direct/State.h>

#include <sys/resource.h>
#include <algorithm>

namespace binderpp::detail::direct {

inline size_t descriptorLimit() {
    rlimit limit{};
    ::getrlimit(RLIMIT_NOFILE, &limit);
    return static_cast<size_t>(std::min<rlim_t>(limit.rlim_cur, 1 << 30));
}

/// The sockets of this process: it listens, dials, admits, greets and sends. Needs Core's lock.
class Links {
public:
    static constexpr size_t kMaxLinksPerProcess = 8;

    Links(const Directory& directory, Poller& poller, PeerId self, KeyedHash hash)
        : directory_(directory), poller_(poller), self_(self), hash_(hash), dialled_(0, hash) {}

    /// `random` and `limit` never change, and may be read without the lock. The uid is fixed by `listen`.
    const PeerId& self() const { return self_; }

    std::shared_ptr<Link> find(uint64_t id) const {
        const auto found = all_.find(id);
        return found == all_.end() ? nullptr : found->second;
    }

    /// A copy, because whoever walks it may close some.
    std::vector<std::shared_ptr<Link>> all() const {
        std::vector<std::shared_ptr<Link>> links;
        links.reserve(all_.size());
        for (const auto& [id, link] : all_) links.push_back(link);
        return links;
    }

    size_t size() const { return all_.size(); }

    // Listening.

    Status listen() {
        if (listener_) return OK;
        self_.uid = ::geteuid();
        Result<UniqueFd> socket = directory_.listen(self_);
        if (!socket) return socket.error();
        if (!poller_.watchListener(socket->get())) return systemFailure(errno, "cannot watch a socket");
        listener_ = *std::move(socket);
        keepSpare();
        return OK;
    }

    void unlisten() const {
        if (listener_) directory_.unlisten(self_);
    }

    /// `read` handles what has arrived on a link, which may close it.
    template <class Read>
    void acceptWaiting(Read read) {
        for (int turn = 0; turn < 64; ++turn) {
            keepSpare();
            UniqueFd socket = acceptOne();
            if (socket) {
                admit(std::move(socket), read);
            } else if (errno == EAGAIN) {
                return;
            } else if (spare_) {
                // Spends the descriptor that was kept for this, so that the peer is told to try again and does not
                // hang.
                spare_.reset();
                socket = acceptOne();
                const bool none = !socket && errno == EAGAIN;
                if (socket) refuse(socket.get(), Refusal::NoResources);
                socket.reset();
                keepSpare();
                if (none) return;
            } else {
                acceptLater_ = true;
                return poller_.requestTick();
            }
        }
        poller_.watchListener(listener_.get());
    }

    /// Answers the first message on an accepted link. False if the link must close.
    bool greet(Link& link, const Message& hello, const UniqueFd& rings) {
        if (hello.kind != Kind::Hello || hello.id != kMagic) return false;
        if (hello.number != kProtocolVersion) return refuse(link.channel.socket(), Refusal::Version), false;
        if (!hello.reference.owner.hasValidLimit()) return false;
        link.peer = {hello.reference.owner.random, link.caller.uid, hello.reference.owner.limit};
        Result<Mapping> memory = mapSharedArea(rings.get(), ringsSize(link));
        if (!memory) return refuse(link.channel.socket(), Refusal::NoResources), false;
        placeRings(link, *std::move(memory));

        // SO_PEERCRED would tell the dialler who we were when we began to listen, perhaps before we gave up root.
        const ucred now{::getpid(), ::geteuid(), ::getegid()};
        const Message welcome{Kind::Welcome};
        if (sendPacket<ucred>(link.channel.socket(), {&welcome, 1}, {&now, 1}, SCM_CREDENTIALS) != 0) {
            sendPacket(link.channel.socket(), {&welcome, 1});  // The kernel then adds our real ids.
        }
        link.channel.confirm();
        link.state = Link::State::Open;
        return true;
    }

    // Dialling.

    /// The link that we dialled to `peer`, which may be new, and may have to be dialled again. An error is final.
    Result<std::shared_ptr<Link>> to(const PeerId& peer) {
        if (const auto found = dialled_.find(peer); found != dialled_.end()) return found->second;
        if (!peer.hasValidLimit() || peer.random == self_.random) return DEAD_OBJECT;
        const auto link = std::make_shared<Link>(nextId_++, true, hash_);
        link->peer = peer;
        if (Status status = dial(*link); !status.isOk()) return status;
        all_.emplace(link->id, link);
        return dialled_[peer] = link;
    }

    /// Tries to connect an undialled link. A want of resources is no error: the link stays undialled, with the reason.
    Status dial(Link& link) {
        link.refusal = connect(link);
        if (link.refusal == DEAD_OBJECT || link.refusal == PERMISSION_DENIED) return link.refusal;
        if (!link.refusal.isOk()) poller_.requestTick();
        return OK;
    }

    void welcomed(Link& link, const ucred& peer) {
        const int off = 0;
        ::setsockopt(link.channel.socket(), SOL_SOCKET, SO_PASSCRED, &off, sizeof off);
        link.caller = {peer.pid, peer.uid};
        link.channel.confirm();
        link.state = Link::State::Open;
    }

    void refused(Link& link) {
        dropSocket(link);
        link.state = Link::State::Undialled;
        link.refusal =
            failure(NO_DESCRIPTORS, "the object's process is out of descriptors or links for now: try again");
        poller_.requestTick();
    }

    // Sending.

    /// The message goes out when Core's lock is released, together with the others.
    void post(Link& link, const Message& message, ParcelFileDescriptor descriptor = {}) {
        if (link.state == Link::State::Closed) return;
        link.channel.post(message, std::move(descriptor));
        touch(link);
    }

    void touch(Link& link) {
        if (!std::exchange(link.dirty, true)) dirty_.push(link.id);
    }

    bool hasDirty() const { return !dirty_.empty(); }

    /// Flushes the next link that was touched, and returns it unless it has closed.
    std::shared_ptr<Link> flushNext() {
        std::shared_ptr<Link> link = find(dirty_.pop());
        if (!link) return nullptr;
        link->dirty = false;
        if (link->state == Link::State::Undialled) return link;

        const Channel::Flushed flushed = link->channel.flush();
        if (flushed == Channel::Flushed::All) link->unreadAnswers = 0;
        if (flushed != Channel::Flushed::WaitForPeer) {
            if (std::exchange(link->awaitsRoom, false)) poller_.unwatchForRoom(link->channel.socket());
        } else if (!link->awaitsRoom) {
            link->awaitsRoom = poller_.watchForRoom(link->channel.socket(), link->id);
        }
        if (flushed != Channel::Flushed::All && !link->awaitsRoom) poller_.requestTick();
        return link;
    }

    // Ending.

    /// `died`: the peer may have left its socket file behind.
    void close(Link& link, bool died) {
        if (link.channel.peerHoldsUnreadDescriptors()) {
            // The peer could otherwise reconnect, and gather our descriptors without end.
            ::shutdown(link.channel.socket(), SHUT_RDWR);
            unread_.push_back({dropSocket(link), link.caller, link.dialled});
        }
        dropSocket(link);
        if (died) suspects_.push_back({link.peer, 0});
        if (died || !unread_.empty()) poller_.requestTick();
        link.channel = Channel();
        link.state = Link::State::Closed;
        if (link.dialled) dialled_.erase(link.peer);
        all_.erase(link.id);
    }

    void tick() {
        forgetRead();
        // A dying process closes its links and its listener in no fixed order, so one look is not enough.
        std::erase_if(suspects_,
                      [this](Suspect& suspect) { return directory_.sweep(suspect.peer) || ++suspect.looks == 5; });
        if (!unread_.empty() || !suspects_.empty()) poller_.requestTick();
        if (std::exchange(acceptLater_, false)) poller_.watchListener(listener_.get());
    }

    /// A child's copies of the sockets would hide the parent's death.
    void closeInChild() {
        for (const auto& [id, link] : all_) link->channel = Channel();
        unread_.clear();
        listener_.reset();
        spare_.reset();
    }

private:
    struct Unread {
        UniqueFd socket;
        Caller peer;
        bool dialled;
    };
    struct Suspect {
        PeerId peer;
        int looks;
    };

    UniqueFd acceptOne() const {
        return UniqueFd(::accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    }

    void forgetRead() {
        std::erase_if(unread_, [](const Unread& entry) { return peerHasReadAll(entry.socket.get()); });
    }

    void keepSpare() {
        if (!spare_) spare_.reset(::eventfd(0, EFD_CLOEXEC));
    }

    static void refuse(int socket, Refusal why) {
        const Message message{Kind::Refuse, kProtocolVersion, static_cast<uint64_t>(why)};
        sendPacket(socket, {&message, 1});
    }

    /// One process gets a few links, and one stranger's processes together cannot take all our descriptors.
    bool hasHadItsShare(const ucred& peer) const {
        size_t ofProcess = 0;
        size_t ofUser = 0;
        const auto count = [&](const Caller& other) {
            ofProcess += other.pid == peer.pid && peer.pid != 0;  // 0: any process outside our pid namespace.
            ofUser += other.uid == peer.uid;
        };
        for (const auto& [id, link] : all_) {
            if (!link->dialled) count(link->caller);
        }
        for (const Unread& entry : unread_) {
            if (!entry.dialled) count(entry.peer);
        }
        const bool stranger = peer.uid != 0 && peer.uid != self_.uid;
        return ofProcess >= kMaxLinksPerProcess || (stranger && ofUser >= descriptorLimit() / 4 * 3);
    }

    /// Links that the process has closed must not count against it just because we have yet to read that.
    template <class Read>
    bool mayOpenLink(const ucred& peer, Read read) {
        if (!hasHadItsShare(peer)) return true;
        for (const std::shared_ptr<Link>& link : all()) {
            if (!link->dialled && link->caller.pid == peer.pid && peer.pid != 0) read(link);
        }
        forgetRead();
        return !hasHadItsShare(peer);
    }

    template <class Read>
    void admit(UniqueFd socket, Read read) {
        ucred peer{};
        socklen_t size = sizeof peer;
        const auto link = std::make_shared<Link>(nextId_++, false, hash_);
        if (::getsockopt(socket.get(), SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0 || !mayOpenLink(peer, read) ||
            !poller_.watchLink(socket.get(), link->id)) {
            return refuse(socket.get(), Refusal::NoResources);
        }
        link->caller = {peer.pid, peer.uid};
        link->channel.attach(std::move(socket));
        link->state = Link::State::Greeting;
        all_.emplace(link->id, link);
    }

    Status connect(Link& link) {
        if (!link.outgoing) {
            Result<NewSharedArea> rings = createSharedArea("binderpp-oneway", ringsSize(link));
            if (!rings) return rings.error();
            placeRings(link, std::move(rings->mapping));
            link.channel.postFirst({Kind::Hello, kProtocolVersion, kMagic, {self_, {}}}, rings->descriptor);
        }
        Result<UniqueFd> socket = directory_.connect(link.peer);
        if (!socket) return socket.error();
        const int on = 1;
        if (::setsockopt(socket->get(), SOL_SOCKET, SO_PASSCRED, &on, sizeof on) != 0 ||
            !poller_.watchLink(socket->get(), link.id)) {
            return systemFailure(errno, "cannot watch a socket");
        }
        link.channel.attach(*std::move(socket));
        link.state = Link::State::Greeting;
        touch(link);
        return OK;
    }

    size_t ringsSize(const Link& link) const {
        return OnewayRing::sizeFor(link.peer.limit) + OnewayRing::sizeFor(self_.limit);
    }

    /// The ring towards the listener comes first.
    void placeRings(Link& link, Mapping memory) const {
        std::byte* first = memory.data();
        std::byte* second = first + OnewayRing::sizeFor(link.dialled ? link.peer.limit : self_.limit);
        link.outgoing = OnewayRing(link.dialled ? first : second, link.peer.limit);
        link.incoming = OnewayRing(link.dialled ? second : first, self_.limit);
        link.rings = std::move(memory);
    }

    UniqueFd dropSocket(Link& link) {
        if (link.channel.socket() < 0) return {};
        poller_.unwatchLink(link.channel.socket());
        if (std::exchange(link.awaitsRoom, false)) poller_.unwatchForRoom(link.channel.socket());
        return link.channel.detach();
    }

    const Directory& directory_;
    Poller& poller_;
    PeerId self_;
    KeyedHash hash_;
    UniqueFd listener_;
    UniqueFd spare_;
    bool acceptLater_ = false;
    uint64_t nextId_ = Poller::kFirstLink;
    std::unordered_map<uint64_t, std::shared_ptr<Link>> all_;
    std::unordered_map<PeerId, std::shared_ptr<Link>, KeyedHash> dialled_;
    Fifo<uint64_t> dirty_;
    std::vector<Unread> unread_;  // Sockets of closed links, in which the peer has left descriptors of ours.
    std::vector<Suspect> suspects_;
};

}  // namespace binderpp::detail::direct
