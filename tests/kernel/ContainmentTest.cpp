// What makes our driver safe to open for any user. The upstream driver promises none of this, and skips the suite.

#include <doctest/doctest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <deque>

#include "Stage.h"

using namespace raw;

namespace {

// The limits in docs/driver.md.
constexpr size_t kMaxObjects = 65536;
constexpr size_t kMaxDeathRequests = 65536;
constexpr size_t kMaxBuffers = 65536;
constexpr size_t kMaxCalls = 131072;
constexpr size_t kMaxFiles = 16384;
constexpr size_t kMaxDepth = 4096;

Payload manyObjects(size_t count) {
    Payload payload;
    for (size_t id = 0; id < count; ++id) payload.local(0x10000 + id, BINDER_TYPE_WEAK_BINDER);
    return payload;
}

Commands repeated(const Commands& commands, size_t count) {
    Commands all;
    for (size_t i = 0; i < count; ++i) all.bytes += commands.bytes;
    return all;
}

size_t occurrences(const std::string& text, const std::string& word) {
    size_t count = 0;
    for (size_t at = text.find(word); at != std::string::npos; at = text.find(word, at + 1)) ++count;
    return count;
}

/// A memory control group.
class Account {
public:
    explicit Account(const std::string& name) : path_("/sys/fs/cgroup/" + name) {
        writeFile("/sys/fs/cgroup/cgroup.subtree_control", "+memory");
        mkdir(path_.c_str(), 0755);
    }
    ~Account() {
        writeFile("/sys/fs/cgroup/cgroup.procs", "0");
        rmdir(path_.c_str());
    }

    void enter() const { writeFile(path_ + "/cgroup.procs", "0"); }
    size_t bytes() const { return std::stoul(readFile(path_ + "/memory.current")); }

private:
    std::string path_;
};

}  // namespace

TEST_SUITE_BEGIN("containment");

TEST_CASE("a process owns a limited number of objects, and holds a limited number of handles") {
    const Pair pair({.areaSize = 4 * kMiB});
    pair.deliver(manyObjects(kMaxObjects));
    pair.server.reply();
    pair.client.exitThread();
    const Endpoint other;
    CHECK(other.oneway(lookUp(other), Payload().local(1)).trace == "NOOP FAILED");
    CHECK(other.lastError().param == -EDQUOT);
    CHECK(pair.refusal(Payload().local(1)) == EDQUOT);
}

TEST_CASE("confirmations that are never read cannot pile up") {
    const Pair pair;
    const Commands cycle = Commands()
                               .add(BC_REQUEST_DEATH_NOTIFICATION, pair.service, binder_uintptr_t{1})
                               .add(BC_CLEAR_DEATH_NOTIFICATION, pair.service, binder_uintptr_t{1});
    pair.client.write(repeated(cycle, kMaxDeathRequests));
    CHECK(pair.client.exchange(cycle, 0).error == EDQUOT);
    pair.client.read();
    CHECK(pair.client.exchange(cycle, 0).error == 0);
}

TEST_CASE("an area holds a limited number of oneway calls, which leaves room for others") {
    const Pair pair({.areaSize = 4 * kMiB});
    const Payload empty;
    pair.client.write(repeated(Commands().call(pair.service, empty, TF_ONE_WAY), kMaxBuffers / 2));
    pair.client.exitThread();
    CHECK(pair.refusal({}, TF_ONE_WAY) == ENOSPC);
    CHECK(pair.refusal({}) == 0);
}

TEST_CASE("a limited number of files wait for a receiver") {
    const Pair pair({.areaSize = kMiB});
    const std::vector<int> fds(kMaxFiles, STDIN_FILENO);
    CHECK(pair.refusal(Payload().buffer(fds.data(), 4 * kMaxFiles).descriptorArray(kMaxFiles, 0, 0), TF_ONE_WAY) == 0);
    CHECK(pair.refusal(Payload().descriptor(STDIN_FILENO)) == ETOOMANYREFS);
}

TEST_CASE("a chain of calls has a greatest depth, and is torn down without recursion") {
    const Pair pair;
    const uint32_t callback = connect(pair.server, pair.client);
    for (size_t depth = 0; depth < kMaxDepth; depth += 2) {
        pair.deliver();
        pair.server.call(callback);
        require(pair.client.read().has(BR_TRANSACTION), "the call back arrives");
    }
    CHECK(pair.refusal({}) == ELOOP);
}

TEST_CASE("a process has a limited number of calls outstanding, given up or not") {
    const Manager manager;
    const Endpoint client;
    const Payload empty;
    std::deque<Endpoint> servers;
    for (size_t made = 0; made < kMaxCalls; made += kMaxBuffers) {
        const Commands call = Commands().call(connect(client, servers.emplace_back(EndpointOptions{kMiB})), empty);
        for (size_t i = 0; i < kMaxBuffers; ++i) {
            client.write(call);
            client.exitThread();
        }
    }
    CHECK(client.exchange(Commands().call(0, empty)).trace == "NOOP FAILED");
    CHECK(client.lastError().param == -EDQUOT);
    servers.pop_front();
    client.call(0);
    CHECK(client.awaitMessage().has(BR_REPLY));
}

TEST_CASE("threads that end without a word are forgotten, and their calls fail") {
    const Pair pair;
    pair.client.call(pair.service);
    std::thread([&] { pair.server.read(); }).join();
    for (int i = 0; i < 200; ++i) std::thread([&] { pair.server.read(); }).join();
    CHECK(occurrences(driverState(), "  thread ") < 100);
    CHECK(pair.client.read().trace == "NOOP COMPLETE DEAD");
}

TEST_CASE("a device that waits in its own queue does not outlive its process") {
    {
        const Manager manager;
        Child hoarder([] {
            const auto* self = new Endpoint;
            const Endpoint helper;
            helper.oneway(connect(helper, *self), Payload().descriptor(self->fd()));
        });
        CHECK(hoarder.wait() == 0);
    }
    CHECK(driverState() == "");
}

TEST_CASE("an area is charged to its owner, and what a call needs to its sender") {
    const Account server("server");
    const Account client("client");
    const Payload large = Payload::ofSize(4 * kMiB);
    const Payload objects = manyObjects(20000);
    server.enter();
    const Pair pair({.areaSize = 4 * kMiB});
    client.enter();
    pair.answer(pair.deliver(large));
    CHECK(server.bytes() >= 4 * kMiB);
    CHECK(client.bytes() < kMiB);
    pair.deliver(objects);
    CHECK(client.bytes() > 2 * kMiB);
}

TEST_CASE("the sender's addresses never touch the receiver's area") {
    const Pair pair;
    const binder_uintptr_t secret = 0x5ec2e75ec2e7;
    const binder_uintptr_t parent[] = {secret};
    const Message first = pair.deliver(Payload::ofSize(8), TF_ONE_WAY);
    CHECK(pair.refusal(Payload().buffer(parent, 8).childBuffer(parent, 8, 0, 0).handle(99).local(secret)) == EINVAL);
    const std::string_view page(first.bytes().data(), kPage);
    CHECK(page.find({reinterpret_cast<const char*>(&secret), sizeof secret}) == std::string_view::npos);
}

TEST_CASE("debugfs shows processes, objects, handles and pending calls") {
    const Pair pair;
    pair.client.call(pair.service, Payload::ofSize(5), 0, 77);
    const std::string state = driverState();
    INFO(state);
    CHECK(occurrences(state, " area ") == 3);
    CHECK(occurrences(state, "object 0x1000 cookie 0x1001") == 1);
    CHECK(occurrences(state, "handle 1 -> 0x1000 in " + std::to_string(getpid())) == 2);
    CHECK(occurrences(state, "call from " + std::to_string(getpid()) + " code 77 bytes 5 unread") == 1);
}

TEST_SUITE_END();
