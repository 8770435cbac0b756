// How ioctls and calls fail, and the rules of the context manager.

#include <doctest/doctest.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>

#include "Stage.h"

using namespace raw;

namespace {

/// The trace of `commands`, then the extended error.
std::string failure(const Endpoint& endpoint, const Commands& commands) {
    const std::string trace = endpoint.exchange(commands).trace;
    return trace + " " + strerrorname_np(-endpoint.lastError().param);
}

}  // namespace

TEST_CASE("unknown ioctls and bad arguments are refused") {
    const Endpoint endpoint;
    CHECK(endpoint.control(_IO('b', 99), nullptr) == EINVAL);
    CHECK(endpoint.control(BINDER_WRITE_READ, nullptr) == EFAULT);
    binder_write_read badWrite{.write_size = 4, .write_buffer = 8};
    CHECK(endpoint.control(BINDER_WRITE_READ, &badWrite) == EFAULT);
    binder_write_read badRead{.read_size = 256, .read_buffer = 8};
    CHECK(endpoint.control(BINDER_WRITE_READ, &badRead) == EFAULT);
}

TEST_CASE("a write stops at an unknown command") {
    const Endpoint endpoint;
    for (const uint32_t bad : {uint32_t{0x1234}, uint32_t{0xffffffff}, uint32_t{BC_ATTEMPT_ACQUIRE}}) {
        const Exchange result = endpoint.exchange(Commands().add(BC_ENTER_LOOPER).add(bad, binder_pri_desc{}));
        CHECK(result.error == EINVAL);
        CHECK(result.written == 4);
    }
}

TEST_CASE("a command that is cut short is refused") {
    const uint32_t words[] = {BC_RELEASE, 7};
    binder_write_read io{.write_size = 6, .write_buffer = address(words)};
    CHECK(Endpoint().control(BINDER_WRITE_READ, &io) == (onUpstream() ? 0 : EINVAL));
}

TEST_CASE("freezing is refused") {
    const Endpoint endpoint;
    binder_freeze_info thaw{.pid = static_cast<uint32_t>(getpid())};
    CHECK(endpoint.control(BINDER_FREEZE, &thaw) == (onUpstream() ? 0 : EOPNOTSUPP));
    binder_frozen_status_info status{.pid = thaw.pid};
    CHECK(endpoint.control(BINDER_GET_FROZEN_INFO, &status) == (onUpstream() ? 0 : EOPNOTSUPP));
}

TEST_CASE("a context has one manager, and a later one has the euid of the first") {
    {
        const Manager manager;
        CHECK(Endpoint().control(BINDER_SET_CONTEXT_MGR, nullptr) == EBUSY);
    }
    Child stranger([] {
        require(seteuid(1234) == 0, "root can change its uid");
        require(Endpoint().control(BINDER_SET_CONTEXT_MGR, nullptr) == EPERM, "another user is refused");
    });
    CHECK(stranger.wait() == 0);
}

TEST_CASE("a call with no manager gets a dead reply") {
    CHECK(failure(Endpoint(), Commands().call(0, {})) == "NOOP DEAD EINVAL");
}

TEST_CASE("the manager can neither call nor reference handle 0") {
    Endpoint manager;
    REQUIRE(manager.control(BINDER_SET_CONTEXT_MGR, nullptr) == 0);
    CHECK(failure(manager, Commands().call(0, {})) == "NOOP FAILED EINVAL");
    CHECK(manager.exchange(Commands().add(BC_ACQUIRE, 0U), 0).error == EINVAL);
    buryManager(manager);
}

TEST_CASE("a manager that asks for security contexts gets calls at the object that it names") {
    Endpoint manager;
    flat_binder_object object{.flags = onUpstream() ? 0U : uint32_t{FLAT_BINDER_FLAG_TXN_SECURITY_CTX}, .binder = 7};
    REQUIRE(manager.control(BINDER_SET_CONTEXT_MGR_EXT, &object) == 0);
    CHECK(Child([] { Endpoint().oneway(0); }).wait() == 0);
    const Exchange call = manager.await();
    CHECK(call.trace == "NOOP CALL");
    CHECK(call.message.target.ptr == 7);
    buryManager(manager);
}

TEST_CASE("a failed call has an extended error, which is read once") {
    const Pair pair;
    CHECK(failure(pair.client, Commands().call(99, {})) == "NOOP FAILED EINVAL");
    CHECK(failure(pair.client, Commands().reply({})) == "NOOP FAILED EPROTO");
    binder_transaction_data wild = Payload::ofSize(8).describe(pair.service, 0, 1).transaction_data;
    wild.data.ptr.buffer = 8;
    CHECK(failure(pair.client, Commands().add(BC_TRANSACTION, wild)) == "NOOP FAILED EFAULT");
    wild.data_size = ~binder_size_t{0};
    CHECK(failure(pair.client, Commands().add(BC_TRANSACTION, wild)) == "NOOP FAILED EINVAL");

    pair.client.oneway(99);
    CHECK(pair.client.lastError().command == BR_FAILED_REPLY);
    CHECK(pair.client.lastError().command == BR_OK);
    CHECK(pair.server.read().error == EAGAIN);
}

TEST_CASE("a thread that waits for a reply can neither call nor reply") {
    const Pair pair;
    pair.deliver();
    CHECK(failure(pair.client, Commands().call(pair.service, {})) == "NOOP COMPLETE FAILED EPROTO");
    CHECK(failure(pair.client, Commands().reply({})) == "NOOP FAILED EPROTO");
    pair.server.reply();
    CHECK(pair.client.read().trace == "NOOP REPLY");
}

TEST_CASE("nothing more is written until a failure has been read") {
    const Endpoint endpoint;
    const Commands commands = Commands().call(99, {}).add(BC_ENTER_LOOPER);
    CHECK(endpoint.exchange(commands, 0).written == commands.bytes.size() - 4);
    const Exchange next = endpoint.exchange(Commands().add(BC_ENTER_LOOPER));
    CHECK(next.written == 0);
    CHECK(next.trace == "NOOP FAILED");
}

TEST_CASE("a reply that cannot be delivered fails the caller, and stops the replier's write") {
    const Pair pair;
    const Message call = pair.deliver();
    const Payload huge = Payload::ofSize(kMiB);
    const Commands commands = Commands().reply(huge).add(BC_FREE_BUFFER, call.data.ptr.buffer);
    const Exchange replier = pair.server.exchange(commands);
    CHECK(replier.trace == "NOOP COMPLETE");
    CHECK(replier.written == commands.bytes.size() - 12);
    CHECK(failure(pair.client, {}) == "NOOP COMPLETE FAILED ENOSPC");
}
