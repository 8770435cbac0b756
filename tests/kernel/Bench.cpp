// Guest instructions for a round trip, on both drivers in one boot, as JSON. scripts/bench runs it.
// Both sides make the ioctls that Android's libbinder makes, and the payload is echoed.

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>

#include "Stage.h"

using namespace raw;

namespace {

/// Sends messages from a buffer that never moves, so that nearly all that is counted is the kernel's.
class Side {
public:
    explicit Side(const Endpoint& endpoint) : fd_(endpoint.fd()) {}

    /// Sends a message, frees the one received last, and reads until the next one comes.
    const binder_transaction_data& send(uint32_t command, uint32_t handle, binder_uintptr_t bytes, size_t size) {
        out_.command = command;
        out_.header.target.handle = handle;
        out_.header.data_size = size;
        out_.header.data.ptr.buffer = bytes;
        out_.buffer = received_.data.ptr.buffer;
        return receive(out_.buffer != 0 ? sizeof out_ : offsetof(Output, free));
    }

    const binder_transaction_data& receive(size_t writeSize = 0) {
        for (;; writeSize = 0) {
            binder_write_read io{writeSize, 0, address(&out_), sizeof in_, 0, address(in_)};
            if (ioctl(fd_, BINDER_WRITE_READ, &io) != 0) require(false, "the ioctl succeeds");
            for (const uint32_t* event = in_; event < in_ + io.read_consumed / sizeof *event; ++event) {
                if (*event == BR_NOOP || *event == BR_TRANSACTION_COMPLETE) continue;
                if (*event != BR_TRANSACTION && *event != BR_REPLY) require(false, "no call fails");
                return received_ = load<binder_transaction_data>(address(event + 1));
            }
        }
    }

private:
    struct [[gnu::packed]] Output {
        uint32_t command = 0;
        binder_transaction_data header{};
        uint32_t free = BC_FREE_BUFFER;
        binder_uintptr_t buffer = 0;
    };

    int fd_;
    Output out_;
    uint32_t in_[64]{};
    binder_transaction_data received_{};
};

[[noreturn]] void echo(const EndpointOptions& options, const Pipe& published) {
    const Endpoint self(options);
    publish(self);
    self.command(BC_ENTER_LOOPER);
    published.signal();
    Side side(self);
    for (const binder_transaction_data& call = side.receive();;) {
        side.send(BC_REPLY, 0, call.data.ptr.buffer, call.data_size);
    }
}

/// Nanoseconds for a round trip: the median of several batches.
double measure(const char* device, size_t size) {
    constexpr int kRoundTrips = 2000;
    const EndpointOptions options{.areaSize = kMiB - 8 * kKiB, .blocking = true, .device = device};
    const Manager manager(device);
    const Pipe published;
    const Child server([&] { echo(options, published); });
    published.await();
    const Endpoint client(options);
    const uint32_t handle = lookUp(client);
    const std::string payload(size, 'x');
    Side side(client);
    const Message first{side.send(BC_TRANSACTION, handle, address(payload.data()), size)};
    require(first.bytes() == payload, "the payload is echoed");

    std::array<double, 7> batches{};
    for (double& batch : batches) {
        const auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < kRoundTrips; ++i) side.send(BC_TRANSACTION, handle, address(payload.data()), size);
        batch =
            std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() / kRoundTrips;
    }
    std::ranges::sort(batches);
    return batches[batches.size() / 2];
}

void printCounts(const char* device) {
    const double counts[] = {measure(device, 0), measure(device, 4 * kKiB), measure(device, 64 * kKiB)};
    std::printf(R"({"0 B": %.0f, "4 KiB": %.0f, "64 KiB": %.0f})", counts[0], counts[1], counts[2]);
}

}  // namespace

int main() {
    sleep(5);  // The kernel is still busy with its own start, which would be counted.
    std::printf(R"({"our driver": )");
    printCounts(devicePath());
    std::printf(R"(, "Android's driver": )");
    printCounts("/dev/binder");
    std::puts("}");
}
