// Objects and handles: their translation, their counts and their deaths.

#include <doctest/doctest.h>
#include <unistd.h>

#include <cerrno>

#include "Stage.h"

using namespace raw;

namespace {

constexpr binder_uintptr_t kObject = 0x2000;
constexpr binder_uintptr_t kCookie = 0xc00c1e;

/// Sends the server an object of the client's, completes the handshake, and returns the call.
Message lend(const Pair& pair, uint32_t type = BINDER_TYPE_BINDER, binder_uintptr_t id = kObject) {
    pair.client.acknowledge(pair.client.oneway(pair.service, Payload().local(id, type)));
    return pair.server.read().message;
}

}  // namespace

TEST_CASE("the sender of a new object reads the handshake before the completion, once") {
    const Pair pair;
    const Exchange first = pair.client.oneway(pair.service, Payload().local(kObject));
    REQUIRE(first.trace == "NOOP INCREFS ACQUIRE COMPLETE");
    CHECK(first.events[1].argument.ptr == kObject);
    CHECK(first.events[2].argument.cookie == kObject + 1);
    CHECK(pair.client.oneway(pair.service, Payload().local(kObject)).trace == "NOOP COMPLETE");
}

TEST_CASE("an object is released when the receiver frees the buffer and keeps nothing") {
    const Pair pair;
    const Message call = lend(pair);
    CHECK(pair.client.read().error == EAGAIN);
    pair.server.free(call);
    CHECK(pair.client.read().trace == "NOOP RELEASE DECREFS");
}

TEST_CASE("the driver holds a count until each step of the handshake is done") {
    const Pair pair;
    pair.client.oneway(pair.service, Payload().local(kObject));
    pair.server.free(pair.server.read().message);
    pair.client.command(BC_ACQUIRE_DONE, binder_ptr_cookie{kObject, 0});
    CHECK(pair.client.read().error == EAGAIN);
    pair.client.command(BC_ACQUIRE_DONE, binder_ptr_cookie{kObject, kObject + 1});
    CHECK(pair.client.read().trace == "NOOP RELEASE");
    pair.client.command(BC_INCREFS_DONE, binder_ptr_cookie{kObject, kObject + 1});
    CHECK(pair.client.read().trace == "NOOP DECREFS");
}

TEST_CASE("changes that cancel out are never reported") {
    const Pair pair;
    pair.server.free(pair.deliver(Payload().local(kObject), TF_ONE_WAY));
    CHECK(pair.client.read().trace == "NOOP COMPLETE");
}

TEST_CASE("a weak handle cannot be called, sent as strong, or promoted once the object is released") {
    const Pair pair;
    const uint32_t toClient = connect(pair.server, pair.client);
    const uint32_t handle = pair.server.keep(lend(pair));
    pair.server.write(Commands().add(BC_INCREFS, handle).add(BC_RELEASE, handle));
    CHECK(pair.client.read().trace == "NOOP RELEASE");
    pair.server.command(BC_ACQUIRE, handle);
    CHECK(pair.server.oneway(handle).trace == "NOOP FAILED");
    CHECK(pair.server.oneway(toClient, Payload().handle(handle)).trace == "NOOP FAILED");
    pair.server.command(BC_DECREFS, handle);
    CHECK(pair.client.read().trace == "NOOP DECREFS");
}

TEST_CASE("a weak object travels as a weak handle") {
    const Pair pair;
    CHECK(pair.client.oneway(pair.service, Payload().local(kObject, BINDER_TYPE_WEAK_BINDER)).trace ==
          "NOOP INCREFS COMPLETE");
    CHECK(pair.server.read().message.object(0).hdr.type == BINDER_TYPE_WEAK_HANDLE);
}

TEST_CASE("a handle hides the owner's addresses, and comes home as the object") {
    const Pair pair;
    const Message call = pair.deliver(Payload().local(kObject).handle(pair.service));
    const flat_binder_object foreign = call.object(0);
    CHECK(foreign.hdr.type == BINDER_TYPE_HANDLE);
    CHECK(foreign.binder == 1);
    CHECK(foreign.cookie == 0);
    const flat_binder_object own = call.object(1);
    CHECK(own.hdr.type == BINDER_TYPE_BINDER);
    CHECK(own.binder == kService);
    CHECK(own.cookie == kService + 1);
    const Message reply = pair.answer(call, Payload().handle(1, BINDER_TYPE_WEAK_HANDLE));
    CHECK(reply.object(0).hdr.type == BINDER_TYPE_WEAK_BINDER);
    CHECK(reply.object(0).binder == kObject);
}

TEST_CASE("an object has one handle, the lowest free number from 1") {
    const Pair pair;
    const auto handleOf = [&](binder_uintptr_t id) { return pair.server.keep(lend(pair, BINDER_TYPE_BINDER, id)); };
    CHECK(handleOf(10) == 1);
    CHECK(handleOf(20) == 2);
    CHECK(handleOf(30) == 3);
    CHECK(handleOf(10) == 1);
    pair.server.command(BC_RELEASE, 2U);
    CHECK(handleOf(40) == 2);
}

TEST_CASE("the manager's object arrives as handle 0") {
    const Pair pair;
    pair.client.command(BC_ACQUIRE, 0U);
    const flat_binder_object object = pair.deliver(Payload().handle(0)).object(0);
    CHECK(object.hdr.type == BINDER_TYPE_HANDLE);
    CHECK(object.handle == 0);
}

TEST_CASE("an object keeps its cookie") {
    const Pair pair;
    lend(pair);
    const flat_binder_object impostor{.hdr = {BINDER_TYPE_BINDER}, .binder = kObject, .cookie = 5};
    CHECK(pair.refusal(Payload().object(impostor)) == EINVAL);
}

TEST_CASE("bad count changes are skipped") {
    const Pair pair;
    pair.client.write(Commands().add(BC_ACQUIRE, 99U).add(BC_RELEASE, 99U).add(BC_DECREFS, pair.service));
    pair.server.command(BC_ACQUIRE_DONE, binder_ptr_cookie{kService, kService + 1});
    CHECK(pair.deliver().target.ptr == kService);
}

TEST_CASE("a holder cannot release the count that a buffer holds") {
    const Pair pair;
    pair.server.command(BC_RELEASE, lend(pair).object(0).handle);
    CHECK(pair.client.read().trace == (onUpstream() ? "NOOP RELEASE DECREFS" : ""));
}

TEST_CASE("a call keeps its target alive") {
    const Pair pair;
    const uint32_t handle = pair.server.keep(lend(pair));
    pair.server.oneway(handle);
    pair.server.command(BC_RELEASE, handle);
    const Exchange call = pair.client.read();
    CHECK(call.trace == "NOOP CALL");
    CHECK(pair.client.read().error == EAGAIN);
    pair.client.free(call.message);
    CHECK(pair.client.read().trace == "NOOP RELEASE DECREFS");
}

TEST_CASE("a holder's death releases what it held") {
    Pair pair;
    pair.server.keep(lend(pair));
    pair.server.close();
    CHECK(pair.client.await().trace == "NOOP RELEASE DECREFS");
}

TEST_CASE("a process can list its objects") {
    const Pair pair;
    pair.client.oneway(pair.service, Payload().local(20, BINDER_TYPE_WEAK_BINDER).local(10));
    std::string listing;
    for (binder_node_debug_info info{}; pair.client.control(BINDER_GET_NODE_DEBUG_INFO, &info) == 0 && info.ptr != 0;) {
        listing += std::to_string(info.ptr) + "/" + std::to_string(info.cookie) +
                   (info.has_strong_ref != 0 ? " strong" : "") + (info.has_weak_ref != 0 ? " weak;" : ";");
    }
    CHECK(listing == "10/11 strong weak;20/21 weak;");
}

TEST_CASE("only the manager may ask how many processes hold an object") {
    Endpoint manager;
    REQUIRE(manager.control(BINDER_SET_CONTEXT_MGR, nullptr) == 0);
    const Pipe published;
    Child owner([&] {
        const Endpoint self;
        publish(self);
        published.signal();
        pause();
    });
    const uint32_t handle = manager.keep(manager.awaitMessage().message);
    manager.reply();
    published.await();

    binder_node_info_for_ref info{handle};
    CHECK(manager.control(BINDER_GET_NODE_INFO_FOR_REF, &info) == 0);
    CHECK(info.strong_count == 1);
    CHECK(info.weak_count == 0);
    CHECK(manager.control(BINDER_GET_NODE_INFO_FOR_REF, &info) == EINVAL);
    info = {handle + 1};
    CHECK(manager.control(BINDER_GET_NODE_INFO_FOR_REF, &info) == EINVAL);
    CHECK(Endpoint().control(BINDER_GET_NODE_INFO_FOR_REF, &info) == EPERM);
    owner.kill();
    buryManager(manager);
}

TEST_CASE("a death is reported with the first cookie that was registered") {
    Pair pair;
    pair.client.command(BC_REQUEST_DEATH_NOTIFICATION, pair.service, kCookie);
    pair.client.command(BC_REQUEST_DEATH_NOTIFICATION, pair.service, kCookie + 1);
    pair.client.command(BC_CLEAR_DEATH_NOTIFICATION, pair.service, kCookie + 1);
    CHECK(pair.client.read().error == EAGAIN);
    pair.server.close();
    const Exchange death = pair.client.await();
    REQUIRE(death.trace == "NOOP DIED");
    CHECK(death.events[1].argument.ptr == kCookie);
    CHECK(pair.client.read().error == EAGAIN);
}

TEST_CASE("an object that is already dead is reported at once, and cannot be called") {
    Pair pair;
    bury(pair.server, pair.client, pair.service);
    CHECK(pair.client.exchange(Commands().add(BC_REQUEST_DEATH_NOTIFICATION, pair.service, kCookie)).trace ==
          "NOOP DIED");
    CHECK(pair.client.oneway(pair.service).trace == "NOOP DEAD");
    CHECK(pair.client.lastError().param == (onUpstream() ? -EINVAL : -ESRCH));
}

TEST_CASE("a request that is cleared in time is confirmed at once") {
    const Pair pair;
    pair.client.command(BC_REQUEST_DEATH_NOTIFICATION, pair.service, kCookie);
    const Exchange cleared = pair.client.exchange(Commands().add(BC_CLEAR_DEATH_NOTIFICATION, pair.service, kCookie));
    REQUIRE(cleared.trace == "NOOP CLEARED");
    CHECK(cleared.events[1].argument.ptr == kCookie);
}

TEST_CASE("a request that is cleared after the death is confirmed only when the death is done") {
    Pair pair;
    bury(pair.server, pair.client, pair.service);
    pair.client.command(BC_REQUEST_DEATH_NOTIFICATION, pair.service, kCookie);
    const Commands clear = Commands().add(BC_CLEAR_DEATH_NOTIFICATION, pair.service, kCookie);
    SUBCASE("before it is read") { CHECK(pair.client.exchange(clear).trace == "NOOP DIED"); }
    SUBCASE("after it is read") {
        CHECK(pair.client.read().trace == "NOOP DIED");
        pair.client.write(clear);
    }
    CHECK(pair.client.exchange(Commands().add(BC_DEAD_BINDER_DONE, kCookie + 1)).error == EAGAIN);
    CHECK(pair.client.exchange(Commands().add(BC_DEAD_BINDER_DONE, kCookie)).trace == "NOOP CLEARED");
}

TEST_CASE("a request goes with its handle") {
    Pair pair;
    bury(pair.server, pair.client, pair.service);
    pair.client.command(BC_REQUEST_DEATH_NOTIFICATION, pair.service, kCookie);
    pair.client.command(BC_RELEASE, pair.service);
    CHECK(pair.client.read().error == EAGAIN);
}

TEST_CASE("a call in flight ends with a dead reply") {
    Pair pair;
    pair.client.call(pair.service);
    SUBCASE("unread") {}
    SUBCASE("being served") { pair.server.read(); }
    pair.server.close();
    CHECK(pair.client.await().trace == "NOOP COMPLETE DEAD");
}

TEST_CASE("a call to handle 0 reaches a new manager, and a new reference follows it") {
    const Endpoint client;
    {
        const Manager first;
        client.command(BC_ACQUIRE, 0U);
    }
    const Manager second;
    client.call(0);
    CHECK(client.awaitMessage().has(BR_REPLY));
    client.command(BC_ACQUIRE, 0U);
    const Exchange watch = client.exchange(Commands().add(BC_REQUEST_DEATH_NOTIFICATION, 0U, kCookie));
    CHECK(watch.has(BR_DEAD_BINDER) == onUpstream());
}
