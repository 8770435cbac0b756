#pragma once

// One end of a link, worked by hand, so that a test can say what the library never would.

#include <binderpp/transport/direct/Channel.h>
#include <binderpp/transport/direct/Directory.h>
#include <binderpp/transport/direct/Lane.h>
#include <binderpp/transport/direct/OnewayRing.h>

#include <support/Wait.h>

#include <binderpp/Parcel.h>
#include <deque>
#include <memory>

namespace direct_test {

using namespace binderpp;
using namespace binderpp::detail;
using namespace binderpp::detail::direct;

class RawPeer {
public:
    struct Received {
        Message message;
        UniqueFd descriptor;
    };

    /// Connects to the manager of `context`, and says nothing yet.
    explicit RawPeer(const std::string& context)
        : other(*Directory(context, false).manager()), socket_(*Directory(context, false).connect(other)) {}

    /// False if the link is closed. It waits for room, as long as the other side reads.
    bool send(std::span<const Message> messages, std::span<const int> descriptors = {}) {
        int error = 0;
        while ((error = sendPacket<int>(socket_.get(), messages, descriptors)) == EAGAIN) {
            pollfd room{socket_.get(), POLLOUT, 0};
            if (::poll(&room, 1, static_cast<int>(support::kPatience.count())) == 0) return false;
        }
        return error == 0;
    }
    bool send(const Message& message) { return send({&message, 1}); }
    bool send(const Message& message, int descriptor) { return send({&message, 1}, {&descriptor, 1}); }
    void sendBytes(std::span<const std::byte> bytes) {
        ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    }

    /// The next message, or nothing once the link has closed.
    std::optional<Received> receive() {
        while (inbox_.empty() && !closed_) {
            if (!support::awaitReadable(socket_.get())) std::abort();
            const size_t count = reader_->receive(socket_.get());
            for (size_t i = 0; i < count; ++i) {
                Packet packet = reader_->take(i);
                closed_ |= packet.messages.empty();
                auto descriptor = packet.descriptors.begin();
                for (const Message& message : packet.messages) {
                    inbox_.push_back({message, message.bringsDescriptor() ? std::move(*descriptor++) : UniqueFd()});
                }
            }
        }
        if (inbox_.empty()) return std::nullopt;
        Received first = std::move(inbox_.front());
        inbox_.pop_front();
        return first;
    }

    std::optional<Received> receive(Kind wanted) {
        for (;;) {
            if (auto next = receive(); !next || next->message.kind == wanted) return next;
        }
    }

    /// Whether the other side closes the link. It reads nothing, so it also suits a peer that must not.
    bool isDropped() {
        pollfd hangUp{socket_.get(), POLLRDHUP, 0};
        return ::poll(&hangUp, 1, static_cast<int>(support::kPatience.count())) == 1;
    }

    Message hello() const { return {Kind::Hello, kProtocolVersion, kMagic, {self, {}}}; }
    size_t ringsSize() const { return OnewayRing::sizeFor(other.limit) + OnewayRing::sizeFor(self.limit); }

    void sayHello() {
        NewSharedArea area = *createSharedArea("rings", ringsSize());
        rings = std::move(area.mapping);
        outgoing = OnewayRing(rings.data(), other.limit);
        send(hello(), area.descriptor.get());
    }

    /// An honest greeting. Returns whether it was welcome.
    bool greet() { return sayHello(), receive(Kind::Welcome).has_value(); }

    /// Returns once the other side has handled all that was sent. False if it has closed the link.
    bool synchronise() { return send({Kind::Acquire, 0, 1, {other, kRootSecret}}) && receive(Kind::Acquired); }

    Lane openLane(uint64_t id) {
        NewSharedArea area = *createSharedArea("lane", Lane::sizeFor(other.limit, self.limit));
        send({Kind::OpenLane, 0, id}, area.descriptor.get());
        return {std::move(area.mapping), other.limit, self.limit};
    }

    /// The next lane that the other side opens, and its id.
    std::pair<Lane, uint64_t> acceptLane() {
        const std::optional<Received> opened = receive(Kind::OpenLane);
        Mapping memory = *mapSharedArea(opened->descriptor.get(), Lane::sizeFor(self.limit, other.limit));
        return {Lane(std::move(memory), self.limit, other.limit), opened->message.id};
    }

    /// Makes a call whose header may be anything. With a table, the caller has sent its entries already.
    ReplyHeader call(Lane& lane, uint64_t id, const RequestHeader& header, std::span<const Token> chain = {}) {
        lane.publishRequest(header, chain);
        send({header.hasObjects ? Kind::SealRequest : Kind::RingLane, 0, id});
        const Clock::time_point limit = fromNow(support::kPatience);
        while (!lane.hasReply() && Clock::now() < limit) lane.sleepUnless([&] { return lane.hasReply(); }, limit);
        return lane.hasReply() ? lane.readReply() : ReplyHeader{TIMED_OUT};
    }

    /// Puts the bytes of `data` in the lane, and returns an honest header for them.
    static RequestHeader place(Lane& lane, uint32_t code, const Parcel& data = Parcel()) {
        std::memcpy(lane.requestBytes().data(), data.data(), data.dataSize());
        return {code, 0, static_cast<uint32_t>(data.dataSize()), data.objectsCount() > 0, 0, 0, kRootSecret, {}};
    }

    const PeerId self{0x1234, ::geteuid(), uint32_t{1} << 20};
    const PeerId other;
    Mapping rings;
    OnewayRing outgoing;

private:
    UniqueFd socket_;
    std::unique_ptr<PacketReader> reader_ = std::make_unique<PacketReader>();
    std::deque<Received> inbox_;
    bool closed_ = false;
};

}  // namespace direct_test
