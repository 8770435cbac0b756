// Calls and replies: what each side reads, on which thread, and how a call fails.

#include <doctest/doctest.h>
#include <sched.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/poll.h>
#include <unistd.h>

#include <cerrno>

#include "Stage.h"

using namespace raw;

namespace {

void setMaxThreads(const Endpoint& endpoint, uint32_t count) {
    REQUIRE(endpoint.control(BINDER_SET_MAX_THREADS, &count) == 0);
}

/// The call that a child makes after `prepare`, as the server reads it.
Message callFromChild(const Pair& pair, const std::function<void(const std::function<void()>&)>& prepare) {
    Child child([&] {
        prepare([] {
            const Endpoint self;
            self.call(lookUp(self));
            self.awaitMessage();
        });
    });
    const Message call = pair.server.awaitMessage().message;
    pair.server.reply();
    CHECK(child.wait() == 0);
    return call;
}

}  // namespace

TEST_CASE("a call carries its bytes, its target and its sender") {
    const Pair pair;
    pair.client.call(pair.service, {"question"}, TF_ACCEPT_FDS, 42);
    const Exchange call = pair.server.read();
    CHECK(call.trace == "NOOP CALL");
    CHECK((call.message.bytes() == "question"));
    CHECK(call.message.target.ptr == kService);
    CHECK(call.message.cookie == kService + 1);
    CHECK(call.message.code == 42);
    CHECK(call.message.flags == TF_ACCEPT_FDS);
    CHECK(call.message.sender_pid == getpid());

    CHECK(pair.server.reply({"answer"}, TF_STATUS_CODE).trace == "NOOP COMPLETE");
    const Exchange reply = pair.client.read();
    CHECK(reply.trace == "NOOP COMPLETE REPLY");
    CHECK((reply.message.bytes() == "answer"));
    CHECK(reply.message.flags == TF_STATUS_CODE);
    CHECK(reply.message.target.ptr == 0);
    CHECK(reply.message.sender_pid == 0);
}

TEST_CASE("the sender's uid is the effective one") {
    const Pair pair;
    const Message call = callFromChild(pair, [](const auto& makeCall) {
        require(seteuid(1234) == 0, "root can change its uid");
        makeCall();
    });
    CHECK(call.sender_euid == 1234);
}

TEST_CASE("a pid is translated into the reader's namespace") {
    const Pair pair;
    const Message call = callFromChild(pair, [](const auto& makeCall) {
        require(unshare(CLONE_NEWPID) == 0, "there are pid namespaces");
        require(Child(makeCall).wait() == 0, "process 1 of the new namespace makes its call");
    });
    CHECK(call.sender_pid > getpid());
}

TEST_CASE("a sender that the reader's namespaces cannot name is nobody") {
    const Manager manager;
    const Pipe published;
    Child server([&] {
        require(unshare(CLONE_NEWUSER | CLONE_NEWPID) == 0, "there are namespaces");
        Child inner([&] {
            const Endpoint self;
            publish(self);
            published.signal();
            const Message call = self.awaitMessage().message;
            self.reply({std::to_string(call.sender_pid) + " " + std::to_string(call.sender_euid)});
        });
        inner.wait();
    });
    published.await();
    const Endpoint client;
    client.call(lookUp(client));
    CHECK(std::string(client.awaitMessage().message.bytes()) == (onUpstream() ? "0 4294967295" : "0 65534"));
}

TEST_CASE("the completion of a synchronous call does not wake the caller") {
    const Pair pair;
    pair.deliver();
    CHECK_FALSE(pair.client.readable());
    CHECK(pair.client.read().error == EAGAIN);
}

TEST_CASE("BR_NOOP opens only a read that starts at offset 0") {
    const Pair pair;
    pair.client.call(pair.service, {}, TF_ONE_WAY);
    uint32_t words[64]{};
    binder_write_read io{.read_size = sizeof words, .read_consumed = 8, .read_buffer = address(words)};
    REQUIRE(pair.client.control(BINDER_WRITE_READ, &io) == 0);
    CHECK(io.read_consumed == 12);
    CHECK(words[0] == 0);
    CHECK(words[2] == BR_TRANSACTION_COMPLETE);
}

TEST_CASE("no work is handed out unless 76 bytes of room remain") {
    const Pair pair;
    pair.client.call(pair.service);
    CHECK(pair.server.read(4 + 75).trace == "NOOP");
    CHECK(pair.server.read(4 + 76).trace == "NOOP CALL");
}

TEST_CASE("a read whose buffer ends inside a message fails") {
    const Pair pair;
    pair.deliver();
    pair.server.reply();
    char* pages = static_cast<char*>(mmap(nullptr, 2 * kPage, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    REQUIRE(mprotect(pages + kPage, kPage, PROT_NONE) == 0);
    binder_write_read io{.read_size = 256, .read_buffer = address(pages + kPage - 32)};
    CHECK(pair.client.control(BINDER_WRITE_READ, &io) == EFAULT);
    munmap(pages, 2 * kPage);
    pair.answer(pair.deliver());
}

TEST_CASE("a read ends after one call") {
    const Pair pair;
    const uint32_t other = connect(pair.client, pair.server, 0x2000);
    const Payload empty;
    const Commands both = Commands().call(pair.service, empty, TF_ONE_WAY).call(other, empty, TF_ONE_WAY);
    CHECK(pair.client.exchange(both).trace == "NOOP COMPLETE COMPLETE");
    CHECK(pair.server.read(1024).trace == "NOOP CALL");
    CHECK(pair.server.read(1024).message.target.ptr == 0x2000);
}

TEST_CASE("a looper is asked for one thread at a time, up to the maximum") {
    const Pair pair;
    const auto nextRead = [&] {
        pair.client.oneway(pair.service);
        const Exchange call = pair.server.read();
        pair.server.free(call.message);
        return call.trace;
    };
    const auto spawn = [&] {
        std::thread([&] {
            pair.server.write(Commands().add(BC_REGISTER_LOOPER).add(BC_EXIT_LOOPER));
            pair.server.exitThread();
        }).join();
    };
    setMaxThreads(pair.server, 2);
    CHECK(nextRead() == "NOOP CALL");
    pair.server.command(BC_ENTER_LOOPER);
    CHECK(nextRead() == "SPAWN CALL");
    CHECK(nextRead() == "NOOP CALL");
    spawn();
    CHECK(nextRead() == "SPAWN CALL");
    spawn();
    CHECK(nextRead() == "NOOP CALL");
}

TEST_CASE("the thread that went idle last is woken first, and no thread is asked for while one is idle") {
    const Pair pair({.blocking = true});
    setMaxThreads(pair.server, 4);
    Sleeper first(pair.server);
    Sleeper second(pair.server);
    pair.client.call(pair.service);
    CHECK(second.join().trace == "NOOP CALL");
    CHECK(first.asleep());
}

TEST_CASE("a reader that is no looper is woken too") {
    const Pair pair({.blocking = true});
    Sleeper reader(pair.server, {});
    pair.client.call(pair.service);
    CHECK(reader.join().trace == "NOOP CALL");
}

TEST_CASE("a thread with a call in progress takes no other") {
    const Pair pair;
    pair.deliver();
    pair.client.call(pair.service, {}, TF_ONE_WAY);
    CHECK(pair.server.read().error == EAGAIN);
    CHECK(pair.server.reply().trace == "NOOP COMPLETE");
    CHECK(pair.server.read().trace == "NOOP CALL");
}

TEST_CASE("a call back runs on the waiting thread though a looper is idle, and a oneway call does not") {
    const Pair pair({.blocking = true});
    const uint32_t callback = connect(pair.server, pair.client, 0x2000);
    Sleeper looper(pair.client);
    pair.deliver();
    pair.server.call(callback);
    CHECK(pair.client.read().trace == "NOOP COMPLETE CALL");
    CHECK(looper.asleep());
    CHECK(pair.client.reply().trace == "NOOP COMPLETE");
    CHECK(pair.server.read().trace == "NOOP COMPLETE REPLY");
    pair.server.oneway(callback);
    CHECK(looper.join().trace == "NOOP CALL");
}

TEST_CASE("a call finds the waiting thread around a cycle of three") {
    const Pair pair;
    const Endpoint third;
    const uint32_t toThird = connect(pair.server, third);
    const uint32_t toClient = connect(third, pair.client);
    for (int lap = 0; lap < 100; ++lap) {
        pair.deliver();
        pair.server.call(toThird);
        REQUIRE(third.read().has(BR_TRANSACTION));
        third.call(toClient);
        REQUIRE(pair.client.read().trace == "NOOP COMPLETE CALL");
    }
    for (int lap = 0; lap < 100; ++lap) {
        pair.client.reply();
        REQUIRE(third.read().has(BR_REPLY));
        third.reply();
        REQUIRE(pair.server.read().has(BR_REPLY));
        pair.server.reply();
        REQUIRE(pair.client.read().has(BR_REPLY));
    }
}

TEST_CASE("oneway calls to an object come one at a time, in order, and synchronous calls overtake them") {
    const Pair pair;
    for (uint32_t code = 1; code <= 3; ++code) pair.client.oneway(pair.service, {}, code);
    for (uint32_t code = 1; code <= 3; ++code) {
        const Message call = pair.server.read().message;
        CHECK(call.code == code);
        CHECK(call.sender_pid == 0);
        CHECK(pair.server.read().error == EAGAIN);
        pair.answer(pair.deliver());
        pair.server.free(call);
    }
}

TEST_CASE("a oneway call outlives its sender") {
    Pair pair;
    const uint32_t toClient = connect(pair.server, pair.client);
    const Message first = pair.deliver({}, TF_ONE_WAY);
    pair.client.call(pair.service, {"last words"}, TF_ONE_WAY);
    bury(pair.client, pair.server, toClient);
    pair.server.free(first);
    CHECK((pair.server.read().message.bytes() == "last words"));
}

TEST_CASE("poll reports readable only, and a new thread is readable until its first read") {
    const Endpoint endpoint({.blocking = true});
    pollfd request{endpoint.fd(), POLLIN | POLLOUT};
    CHECK(poll(&request, 1, 0) == 0);
    std::thread([&] {
        CHECK(poll(&request, 1, 0) == 1);
        CHECK(request.revents == POLLIN);
        CHECK(endpoint.read().trace == "NOOP");
        CHECK_FALSE(endpoint.readable());
    }).join();
}

TEST_CASE("readiness is judged for the polling thread") {
    const Pair pair;
    pair.deliver();
    pair.server.reply();
    CHECK(pair.client.readable());
    std::thread([&] {
        pair.client.read();
        CHECK_FALSE(pair.client.readable());
    }).join();
}

TEST_CASE("epoll hears of calls and of a thread's own completions, and survives the thread") {
    const Pair pair;
    const int epoll = epoll_create1(EPOLL_CLOEXEC);
    epoll_event event{EPOLLIN};
    pair.server.command(BC_ENTER_LOOPER);
    REQUIRE(epoll_ctl(epoll, EPOLL_CTL_ADD, pair.server.fd(), &event) == 0);
    CHECK(epoll_wait(epoll, &event, 1, 0) == 0);
    pair.client.call(pair.service);
    CHECK(epoll_wait(epoll, &event, 1, 0) == 1);
    pair.server.read();
    CHECK(epoll_wait(epoll, &event, 1, 0) == 0);
    pair.server.write(Commands().reply({}));
    CHECK(epoll_wait(epoll, &event, 1, 0) == 1);
    pair.server.exitThread();
    CHECK(close(epoll) == 0);
}

TEST_CASE("an empty read that may not block consumes nothing") {
    const Exchange result = Endpoint().read();
    CHECK(result.error == EAGAIN);
    CHECK(result.trace.empty());
}

TEST_CASE("closing a duplicate ends each thread's current or next read") {
    const Endpoint endpoint({.blocking = true});
    Sleeper sleeper(endpoint);
    close(dup(endpoint.fd()));
    CHECK(sleeper.join().trace == "NOOP");
    CHECK(endpoint.read().trace == "NOOP");
    CHECK_FALSE(endpoint.readable());
}

TEST_CASE("a signal ends a read with EINTR, even with SA_RESTART") {
    const Endpoint endpoint({.blocking = true});
    Sleeper sleeper(endpoint);
    sleeper.interrupt();
    CHECK(sleeper.join().error == EINTR);
}

TEST_CASE("a caller that gives up never sees the late reply") {
    const Pair pair;
    pair.deliver();
    pair.client.exitThread();
    pair.client.call(pair.service);
    CHECK(pair.server.reply({"late"}).trace == "NOOP COMPLETE");
    CHECK((pair.answer(pair.server.read().message, {"mine"}).bytes() == "mine"));
}

TEST_CASE("a thread that leaves fails the call that it serves") {
    const Pair pair;
    pair.deliver();
    pair.server.exitThread();
    CHECK(pair.client.read().trace == "NOOP COMPLETE DEAD");
}

TEST_CASE("a caller that is serving a call back hears of its callee's death only after it has replied") {
    const Pair pair;
    const uint32_t callback = connect(pair.server, pair.client);
    pair.deliver();
    pair.server.call(callback);
    REQUIRE(pair.client.read().has(BR_TRANSACTION));
    pair.server.exitThread();
    CHECK(pair.client.read().error == EAGAIN);
    CHECK(pair.client.reply().trace == "NOOP COMPLETE DEAD");
}

TEST_CASE("a caller hears of its callee's death while that one waits for a third") {
    const Pair pair;
    const Endpoint third;
    const uint32_t toThird = connect(pair.server, third);
    pair.deliver();
    pair.server.call(toThird);
    REQUIRE(third.read().has(BR_TRANSACTION));
    pair.server.exitThread();
    CHECK(pair.client.readable() == !onUpstream());
    third.reply();
    CHECK(pair.client.read().trace == "NOOP COMPLETE DEAD");
}
