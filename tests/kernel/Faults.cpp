// Fails each allocation and each user copy of a long exchange in turn. Needs the debug kernel.

#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "Stage.h"

using namespace raw;

namespace {

/// Makes the nth fallible step of this thread fail.
class Fault {
public:
    explicit Fault(int n) : fd_(open("/proc/thread-self/fail-nth", O_RDWR | O_CLOEXEC)) {
        const std::string text = std::to_string(n);
        require(write(fd_, text.data(), text.size()) > 0, "the kernel can inject faults");
    }
    ~Fault() { close(fd_); }

    /// Ends the injection, and tells whether the step was reached.
    bool disarm() const {
        char left[16]{};
        const bool reached = pread(fd_, left, sizeof left - 1, 0) > 0 && std::atoi(left) == 0;
        while (write(fd_, "0", 1) != 1) continue;
        return reached;
    }

private:
    int fd_;
};

Message expect(const Endpoint& reader, uint32_t code) {
    const Exchange result = reader.read(512);
    require(result.has(code), "the step succeeds");
    reader.acknowledge(result);
    return result.message;
}

/// Uses every command and every kind of object. Throws at the first step that fails.
void converse(int fd) {
    Endpoint server;
    const Endpoint client;
    const uint32_t service = connect(client, server);
    client.command(BC_ACQUIRE, 0U);
    client.command(BC_REQUEST_DEATH_NOTIFICATION, service, binder_uintptr_t{1});

    const std::string bulk(2 * kPage, 'b');
    const int root[] = {0, 0, fd, fd};
    const auto everything = [&](uint32_t handle) {
        return Payload::ofSize(kPage)
            .local(10)
            .local(20, BINDER_TYPE_WEAK_BINDER)
            .handle(handle)
            .descriptor(fd)
            .buffer(root, sizeof root)
            .childBuffer(bulk.data(), bulk.size(), 4, 0)
            .descriptorArray(2, 4, 8);
    };
    client.call(service, everything(service), TF_ACCEPT_FDS | TF_CLEAR_BUF);
    const uint32_t callback = server.keep(expect(server, BR_TRANSACTION));
    server.call(callback, everything(callback));
    client.free(expect(client, BR_TRANSACTION));
    client.write(Commands().reply(everything(0)));
    expect(client, BR_TRANSACTION_COMPLETE);
    server.free(expect(server, BR_REPLY));
    server.write(Commands().reply({}));
    expect(client, BR_REPLY);

    for (int i = 0; i < 2; ++i) client.call(service, everything(0), TF_ONE_WAY);
    expect(client, BR_TRANSACTION_COMPLETE);
    binder_node_debug_info info{};
    require(client.control(BINDER_GET_NODE_DEBUG_INFO, &info) == 0 && client.lastError().param == 0, "queries work");
    server.close();
    expect(client, BR_DEAD_BINDER);
    client.command(BC_CLEAR_DEATH_NOTIFICATION, service, binder_uintptr_t{1});
    client.command(BC_DEAD_BINDER_DONE, binder_uintptr_t{1});
    expect(client, BR_CLEAR_DEATH_NOTIFICATION_DONE);
}

struct Outcome {
    bool injected = false;
    bool failed = false;
};

Outcome converseWithFault(int n) {
    const Manager manager;
    Pipe pipe;
    const Fault fault(n);
    const int firstSpare = dup(STDIN_FILENO);
    Outcome outcome;
    try {
        converse(pipe.writeEnd());
    } catch (const std::runtime_error&) {
        outcome.failed = true;
    }
    outcome.injected = fault.disarm();
    closefrom(firstSpare);
    require(pipe.closeAndSeeEnd(), "the driver holds no file afterwards");
    return outcome;
}

}  // namespace

int main() {
    for (const char* setting : {"failslab/ignore-gfp-wait", "failslab/verbose", "fail_page_alloc/ignore-gfp-wait",
                                "fail_page_alloc/ignore-gfp-highmem", "fail_page_alloc/min-order",
                                "fail_page_alloc/verbose", "fail_usercopy/verbose"}) {
        writeFile(std::string("/sys/kernel/debug/") + setting, "0");
    }
    int failures = 0;
    for (int n = 1;; ++n) {
        const Outcome outcome = converseWithFault(n);
        require(driverState().empty(), "no process is left after fault " + std::to_string(n));
        failures += outcome.failed ? 1 : 0;
        if (outcome.injected) continue;
        require(!outcome.failed && failures > 0, "the exchange fails with faults, and only then");
        std::printf("%d faults injected, of which %d ended the exchange\n", n - 1, failures);
        return 0;
    }
}
