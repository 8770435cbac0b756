#pragma once

// What the two counts of guest instructions share: the floor of a round trip, and the way to time one.

#include <linux/android/binder.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace raw {

/// One side of a round trip, in the fewest ioctls that the protocol allows: it frees each message with its next one.
class BareIoctls {
public:
    explicit BareIoctls(int fd) : fd_(fd) {}

    /// Sends a call or a reply, and reads until the next message comes. False if that is a failure.
    bool send(uint32_t command, uint32_t handle, const void* bytes, size_t size) {
        out_.command = command;
        out_.header.target.handle = handle;
        out_.header.data_size = size;
        out_.header.data.ptr.buffer = reinterpret_cast<uintptr_t>(bytes);
        out_.buffer = received_.data.ptr.buffer;
        return exchange(&out_, out_.buffer != 0 ? sizeof out_ : offsetof(Output, free));
    }

    /// Joins the pool, and reads until the first call comes.
    bool enterLooper() {
        const uint32_t command = BC_ENTER_LOOPER;
        return exchange(&command, sizeof command);
    }

    /// The bytes of the message that came last.
    const char* data() const { return reinterpret_cast<const char*>(received_.data.ptr.buffer); }
    size_t size() const { return static_cast<size_t>(received_.data_size); }

private:
    struct [[gnu::packed]] Output {
        uint32_t command = 0;
        binder_transaction_data header{};
        uint32_t free = BC_FREE_BUFFER;
        binder_uintptr_t buffer = 0;
    };

    bool exchange(const void* commands, size_t size) {
        for (;; size = 0) {
            binder_write_read io{.write_size = size,
                                 .write_buffer = reinterpret_cast<uintptr_t>(commands),
                                 .read_size = sizeof in_,
                                 .read_buffer = reinterpret_cast<uintptr_t>(in_)};
            if (::ioctl(fd_, BINDER_WRITE_READ, &io) != 0) return false;
            for (const uint32_t* event = in_; event < in_ + io.read_consumed / sizeof *event; ++event) {
                if (*event == BR_NOOP || *event == BR_TRANSACTION_COMPLETE) continue;
                if (*event != BR_TRANSACTION && *event != BR_REPLY) return false;
                std::memcpy(&received_, event + 1, sizeof received_);
                return true;
            }
        }
    }

    int fd_;
    Output out_;
    uint32_t in_[64]{};
    binder_transaction_data received_{};
};

/// What `roundTrip` takes: the median of several batches. Under `scripts/vm --count-instructions`, a nanosecond is an
/// instruction.
template <class RoundTrip>
double medianNanoseconds(RoundTrip roundTrip) {
    constexpr int kRoundTrips = 1000;
    std::array<double, 7> batches{};
    for (double& batch : batches) {
        const auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < kRoundTrips; ++i) roundTrip();
        const std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
        batch = taken.count() / kRoundTrips;
    }
    std::ranges::sort(batches);
    return batches[batches.size() / 2];
}

}  // namespace raw
