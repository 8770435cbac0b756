// Which thread runs a call, and when: nested calls and oneway calls.

#include <conformance/harness/Peer.h>

#include <map>
#include <numeric>
#include <thread>

using namespace harness;

namespace {

/// Calls around `ring`, `depth` calls deep. Each process must serve all its visits on one thread, this process on the
/// calling one, and each must see the one before it as its caller.
void checkNesting(const std::vector<sp<IPeer>>& ring, size_t depth) {
    std::vector<sp<IPeer>> route;
    for (size_t step = 1; step < depth; ++step) route.push_back(ring[step % ring.size()]);
    const std::vector<Visit> visits = must(ring.front()->relay(route));
    REQUIRE(visits.size() == depth);

    std::map<pid_t, pid_t> threads{{::getpid(), ::gettid()}};
    pid_t caller = ::getpid();
    for (const Visit& visit : visits) {
        CHECK(visit.thread == threads.try_emplace(visit.pid, visit.thread).first->second);
        CHECK(visit.callingPid == std::exchange(caller, visit.pid));
        CHECK(visit.callingUid == ::geteuid());
    }
    CHECK(threads.size() == ring.size());
}

constexpr auto kOneThread = [] {
    setMaxThreads(0);
    return serve();
};

std::vector<int32_t> countTo(size_t count) {
    std::vector<int32_t> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

std::vector<int32_t> awaitNotes(const sp<IPeer>& peer, size_t count) {
    eventually([&] { return must(peer->notes()).size() >= count; });
    return must(peer->notes());
}

void sendNotes(const sp<IPeer>& peer, int32_t count) {
    for (int32_t number = 0; number < count; ++number) peer->note(number, {}).value();
}

}  // namespace

TEST_CASE("nested calls run on the waiting thread, 100 deep, though pool threads are idle") {
    startThreadPool();
    const Peer peer;
    checkNesting({peer, makePeer()}, 100);
}

TEST_CASE("nested calls run on the waiting threads around a cycle of three processes") {
    const Peer b;
    const Peer c;
    checkNesting({b, c, makePeer()}, 30);
    checkNesting({c, b, makePeer()}, 3);
}

TEST_CASE("nested calls run in a process with no pool, and in peers whose only thread waits") {
    setMaxThreads(0);
    const Peer b(kOneThread);
    const Peer c(kOneThread);
    checkNesting({b, makePeer()}, 10);
    checkNesting({b, c, makePeer()}, 10);
}

TEST_CASE("nested calls run when the pool is full") {
    captureLog();
    setMaxThreads(1);
    startThreadPool();
    const Peer b;
    const Peer c;
    const sp<IPeer> local = makePeer();
    Gate gate;
    const auto occupy = [](const sp<IPeer>& target, const ParcelFileDescriptor& entrance) {
        target->waitAt(entrance).value();
    };
    REQUIRE(post(b, occupy, local, gate.entrance()) == OK);
    REQUIRE(post(c, occupy, local, gate.entrance()) == OK);
    REQUIRE(gate.awaitArrivals(2));
    checkNesting({b, local}, 10);
    checkNesting({b, c, local}, 10);

    // The oneway calls above must end before this process's pool does.
    gate.open();
    for (const Peer* peer : {&b, &c}) {
        must((*peer)->note(0, {}));
        CHECK(awaitNotes(*peer, 1) == countTo(1));
    }
}

TEST_CASE("several threads nest at once, each in its own chain") {
    const Peer b;
    const Peer c;
    const auto nest = [&] { checkNesting({b, c, makePeer()}, 15); };
    const std::jthread threads[] = {std::jthread(nest), std::jthread(nest), std::jthread(nest), std::jthread(nest)};
}

TEST_CASE("a call that is not part of the chain does not run on the waiting thread") {
    const Peer peer;
    const auto callFromAnotherThread = [](const sp<IPeer>& back) {
        Visit visit{};
        std::jthread([&] { visit = back->relay({}).value().at(0); }).join();
        return visit;
    };
    const Visit visit = runIn(peer, callFromAnotherThread, makePeer());
    CHECK(visit.pid == ::getpid());
    CHECK(visit.thread != ::gettid());

    static std::atomic<pid_t> onewayThread = 0;
    const auto postBack = [](const sp<IPeer>& back) {
        Gate gate;
        const auto record = [](const ParcelFileDescriptor& entrance) {
            onewayThread = ::gettid();
            Gate::announce(entrance.get());
        };
        return post(back, record, gate.entrance()).isOk() && gate.awaitArrivals();
    };
    CHECK(runIn(peer, postBack, makePeer()));
    CHECK(onewayThread != ::gettid());
}

TEST_CASE("a death in the middle of a chain unwinds it, and the thread can call again") {
    const Peer last;
    Peer middle;
    static Peer* victim = nullptr;
    victim = &middle;
    const auto forward = [](const sp<IPeer>& next, const sp<IPeer>& home) {
        runIn(next, [](const sp<IPeer>& back) { runIn(back, [] { victim->kill(); }); }, home);
    };
    CHECK(attempt(middle, forward, last, makePeer()) == DEAD_OBJECT);
    checkNesting({last, makePeer()}, 4);
}

TEST_CASE("a caller that dies during its nested call ends the outer call") {
    const Peer other;
    Peer peer;
    static Peer* victim = nullptr;
    victim = &peer;
    CHECK(attempt(peer, [](const sp<IPeer>& back) { runIn(back, [] { victim->kill(); }); }, makePeer()) == DEAD_OBJECT);
    checkNesting({other, makePeer()}, 4);
}

TEST_CASE("oneway calls to an object run one at a time, in the order sent") {
    const Peer peer;
    const sp<IPeer> objects[] = {peer, runIn(peer, [] { return makePeer(); })};
    for (int32_t number = 0; number < 500; ++number) {
        const Bytes padding(number % 50 == 0 ? 20'000 : static_cast<size_t>(number));
        for (const sp<IPeer>& object : objects) {
            CHECK(eventually([&] { return object->note(number, padding).has_value(); }));
        }
    }
    for (const sp<IPeer>& object : objects) CHECK(awaitNotes(object, 500) == countTo(500));
}

TEST_CASE("oneway calls keep their order when the sending thread changes") {
    const Peer peer;
    for (int32_t number = 0; number < 20; ++number) {
        std::jthread([&] { CHECK(peer->note(number, {}).error() == OK); }).join();
    }
    CHECK(awaitNotes(peer, 20) == countTo(20));
}

TEST_CASE("a slow oneway call holds up only later oneway calls to the same object") {
    const Peer peer;
    const sp<IPeer> sibling = runIn(peer, [] { return makePeer(); });
    Gate gate;
    must(peer->pauseAt(gate.entrance()));
    sendNotes(peer, 10);
    REQUIRE(gate.awaitArrivals());
    sendNotes(sibling, 10);
    CHECK(awaitNotes(sibling, 10) == countTo(10));
    CHECK(peer->notes() == countTo(0));
    gate.open();
    CHECK(awaitNotes(peer, 10) == countTo(10));
}

TEST_CASE("oneway calls do not block, even when the receiver is stopped") {
    Peer peer;
    peer.process().stop();
    sendNotes(peer, 200);
    peer.process().resume();
    CHECK(awaitNotes(peer, 200) == countTo(200));
}

TEST_CASE("oneway calls outlive a sender that exits, and one that is killed") {
    for (const bool killed : {false, true}) {
        CAPTURE(killed);
        Peer receiver;
        Peer sender;
        Gate gate;
        must(sender->keep(receiver.binder()));
        runIn(sender, [](const sp<IPeer>& target) { target->echo({}).value(); }, receiver);
        receiver.process().stop();
        const auto send = [](const sp<IPeer>& target, const ParcelFileDescriptor& entrance) {
            sendNotes(target, 100);
            target->pauseAt(entrance).value();
        };
        runIn(sender, send, receiver, gate.entrance());
        if (killed) {
            sender.kill();
        } else {
            CHECK(sender.dismiss() == 0);
        }
        receiver.process().resume();
        CHECK(gate.awaitArrivals());
        CHECK(receiver->notes() == countTo(100));
    }
}

TEST_CASE("oneway calls are delivered though their sender then drops the last reference") {
    const Peer peer;
    Gate first;
    Gate last;
    {
        const sp<IPeer> object = runIn(peer, [] { return makePeer(); });
        must(object->keep(Token::make()));
        must(object->pauseAt(first.entrance()));
        must(object->pauseAt(last.entrance()));
    }
    REQUIRE(first.awaitArrivals());
    first.open();
    CHECK(last.awaitArrivals());
    CHECK(Token::live() == 1);
    last.open();
    CHECK(eventually([] { return Token::live() == 0; }));
}
