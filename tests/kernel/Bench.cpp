// Guest instructions for a round trip, on both drivers in one boot, as JSON. scripts/bench runs it.
// Both sides make the ioctls that Android's libbinder makes, and the payload is echoed.

#include <unistd.h>

#include <cstdio>

#include "BareIoctls.h"
#include "Stage.h"

using namespace raw;

namespace {

void echo(const EndpointOptions& options, const Pipe& published) {
    const Endpoint self(options);
    publish(self);
    published.signal();
    BareIoctls side(self.fd());
    for (bool called = side.enterLooper(); called;) called = side.send(BC_REPLY, 0, side.data(), side.size());
}

double measure(const char* device, size_t size) {
    const EndpointOptions options{.areaSize = kMiB - 8 * kKiB, .blocking = true, .device = device};
    const Manager manager(device);
    const Pipe published;
    const Child server([&] { echo(options, published); });
    published.await();
    const Endpoint client(options);
    const uint32_t handle = lookUp(client);
    const std::string payload(size, 'x');
    BareIoctls side(client.fd());
    const double count = medianNanoseconds([&] {
        if (!side.send(BC_TRANSACTION, handle, payload.data(), size)) require(false, "every call succeeds");
    });
    require(std::string_view(side.data(), side.size()) == payload, "the payload is echoed");
    return count;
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
