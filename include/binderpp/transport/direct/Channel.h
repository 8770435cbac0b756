#pragma once

#include <binderpp/ParcelFileDescriptor.h>
#include <binderpp/transport/direct/Fifo.h>
#include <binderpp/transport/direct/Protocol.h>

#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <algorithm>
#include <array>
#include <cstring>
#include <optional>
#include <span>

namespace binderpp::detail::direct {

/// Room for what comes beside a packet: its descriptors, and credentials.
struct alignas(cmsghdr) ControlBuffer {
    char bytes[CMSG_SPACE(kDescriptorsPerPacket * sizeof(int)) + CMSG_SPACE(sizeof(ucred))] = {};
};

/// Sends one packet without blocking, with `extra` beside it as a control message of `type`. Returns 0 or an errno.
template <class Extra = int>
int sendPacket(int socket, std::span<const Message> messages, std::span<const Extra> extra = {},
               int type = SCM_RIGHTS) {
    iovec body{const_cast<Message*>(messages.data()), messages.size_bytes()};
    ControlBuffer control;
    msghdr header{};
    header.msg_iov = &body;
    header.msg_iovlen = 1;
    if (!extra.empty()) {
        header.msg_control = control.bytes;
        header.msg_controllen = CMSG_SPACE(extra.size_bytes());
        auto* entry = reinterpret_cast<cmsghdr*>(control.bytes);
        entry->cmsg_len = CMSG_LEN(extra.size_bytes());
        entry->cmsg_level = SOL_SOCKET;
        entry->cmsg_type = type;
        std::memcpy(CMSG_DATA(entry), extra.data(), extra.size_bytes());
    }
    return ::sendmsg(socket, &header, MSG_DONTWAIT | MSG_NOSIGNAL) < 0 ? errno : 0;
}

/// Whether the peer has taken every packet that was sent, on the kernel's word.
inline bool peerHasReadAll(int socket) {
    int bytes = 0;
    // For an instant after the last packet is read, the kernel still counts one byte of it.
    return ::ioctl(socket, SIOCOUTQ, &bytes) != 0 || bytes <= 1;
}

/// The sending half of a link's socket. It never blocks: what the socket will not take now waits here, in order.
class Channel {
public:
    /// Descriptors that a peer has not read count against our uid, and enough of them stop it from sending any.
    static constexpr size_t kMaxUnreadDescriptors = 2 * kDescriptorsPerPacket;

    enum class Flushed {
        All,
        WaitForPeer,  ///< Try again when the peer has read something.
        WaitForTime,  ///< The system is short of something.
    };

    int socket() const { return socket_.get(); }

    /// Starts on a new socket, from the first message that has not been confirmed.
    void attach(UniqueFd socket) {
        socket_ = std::move(socket);
        sent_ = 0;
        unread_ = 0;
    }
    UniqueFd detach() { return std::move(socket_); }

    /// Until now, messages were kept after they were sent, because a refusal means sending them again.
    void confirm() {
        confirmed_ = true;
        forgetSent();
    }

    void post(const Message& message, ParcelFileDescriptor descriptor = {}) {
        if (descriptor) ++heldDescriptors_;
        queue_.push({message, std::move(descriptor)});
    }

    /// Before all that was posted. Nothing may have been sent yet.
    void postFirst(const Message& message, ParcelFileDescriptor descriptor) {
        post(message, std::move(descriptor));
        std::rotate(queue_.items().rbegin(), queue_.items().rbegin() + 1, queue_.items().rend());
    }

    /// Takes back the OpenLane of a lane if it has not gone out, with its descriptor.
    void cancelLane(uint64_t id) {
        for (size_t i = sent_; heldDescriptors_ > 0 && i < queue_.size(); ++i) {
            if (const Message& message = queue_.items()[i].message;
                message.kind == Kind::OpenLane && message.id == id) {
                --heldDescriptors_;
                return queue_.erase(i);
            }
        }
    }

    size_t backlog() const { return queue_.size() - sent_; }
    size_t heldDescriptors() const { return heldDescriptors_; }
    bool peerHoldsUnreadDescriptors() const { return unread_ > 0 && socket_ && !peerHasReadAll(socket()); }

    Flushed flush() {
        while (backlog() > 0) {
            std::array<Message, kMessagesPerPacket> messages;
            std::array<int, kDescriptorsPerPacket> descriptors;
            size_t count = 0;
            size_t descriptorCount = 0;
            for (const Entry& entry : queue_.items().subspan(sent_, std::min(backlog(), messages.size()))) {
                if (entry.descriptor && descriptorCount == descriptors.size()) break;
                if (entry.descriptor) descriptors[descriptorCount++] = entry.descriptor.get();
                messages[count++] = entry.message;
            }

            if (unread_ + descriptorCount > kMaxUnreadDescriptors) {
                if (!peerHasReadAll(socket())) return Flushed::WaitForPeer;
                unread_ = 0;
            }
            const int error =
                sendPacket<int>(socket(), {messages.data(), count}, {descriptors.data(), descriptorCount});
            // A closed socket is left to the receiving half, which must first read what the peer sent before it went.
            if (error == EAGAIN || error == EPIPE || error == ECONNRESET) return Flushed::WaitForPeer;
            if (error != 0) return Flushed::WaitForTime;
            unread_ += descriptorCount;
            sent_ += count;
            if (confirmed_) forgetSent();
        }
        return Flushed::All;
    }

private:
    struct Entry {
        Message message;
        ParcelFileDescriptor descriptor;
    };

    void forgetSent() {
        for (; sent_ > 0; --sent_) {
            if (queue_.pop().descriptor) --heldDescriptors_;
        }
    }

    UniqueFd socket_;
    Fifo<Entry> queue_;
    size_t sent_ = 0;    // How many at the front of the queue have gone out.
    size_t unread_ = 0;  // Descriptors sent since the peer was last seen to have read everything.
    size_t heldDescriptors_ = 0;
    bool confirmed_ = false;
};

/// A packet as it came off a socket.
struct Packet {
    std::span<const Message> messages;  ///< Empty at the end of the stream.
    bool malformed = false;
    std::array<UniqueFd, kDescriptorsPerPacket> descriptors;  ///< Some are missing if we had no room for them.
    std::optional<ucred> credentials;
};

/// Receives several packets in one system call, which also tells whether they were the last.
class PacketReader {
public:
    static constexpr size_t kBatch = 4;

    /// Returns how many came. Fewer than kBatch means that the socket is empty. Each must be taken.
    size_t receive(int socket) {
        for (size_t i = 0; i < kBatch; ++i) {
            bodies_[i] = {messages_[i].data(), sizeof messages_[i]};
            headers_[i] = {};
            headers_[i].msg_hdr.msg_iov = &bodies_[i];
            headers_[i].msg_hdr.msg_iovlen = 1;
            headers_[i].msg_hdr.msg_control = controls_[i].bytes;
            headers_[i].msg_hdr.msg_controllen = sizeof controls_[i].bytes;
        }
        for (;;) {
            const int count = ::recvmmsg(socket, headers_.data(), kBatch, MSG_DONTWAIT | MSG_CMSG_CLOEXEC, nullptr);
            if (count >= 0) return static_cast<size_t>(count);
            // A peer that closed with something unread is reported once, ahead of the packets that it left for us.
            if (errno != ECONNRESET && errno != EINTR) return 0;
        }
    }

    /// Its messages are valid until the next `receive`.
    Packet take(size_t index) {
        msghdr& header = headers_[index].msg_hdr;
        const size_t size = headers_[index].msg_len;
        Packet packet;
        packet.messages = {messages_[index].data(), size / sizeof(Message)};
        packet.malformed = size % sizeof(Message) != 0 || (header.msg_flags & MSG_TRUNC);
        for (cmsghdr* entry = CMSG_FIRSTHDR(&header); entry; entry = CMSG_NXTHDR(&header, entry)) {
            const size_t bytes = entry->cmsg_len - CMSG_LEN(0);
            if (entry->cmsg_type == SCM_CREDENTIALS && bytes == sizeof(ucred)) {
                std::memcpy(&packet.credentials.emplace(), CMSG_DATA(entry), bytes);
            }
            for (size_t i = 0; entry->cmsg_type == SCM_RIGHTS && i < bytes / sizeof(int); ++i) {
                int fd = -1;
                std::memcpy(&fd, CMSG_DATA(entry) + i * sizeof fd, sizeof fd);
                UniqueFd owned(fd);
                if (i < packet.descriptors.size()) packet.descriptors[i] = std::move(owned);
            }
        }
        return packet;
    }

private:
    std::array<std::array<Message, kMessagesPerPacket>, kBatch> messages_{};
    std::array<ControlBuffer, kBatch> controls_{};
    std::array<iovec, kBatch> bodies_{};
    std::array<mmsghdr, kBatch> headers_{};
};

}  // namespace binderpp::detail::direct
