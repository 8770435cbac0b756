// The thread pool, polling, stopping, and the caller's identity.

#include <binderpp/DeathLink.h>
#include <binderpp/IPCThreadState.h>
#include <conformance/harness/Peer.h>
#include <conformance/harness/Runner.h>
#include <support/Usage.h>

#include <set>
#include <thread>

using namespace harness;

namespace {

/// How long to watch for something that must not happen.
constexpr Duration kWatch = 250ms;

/// Makes more calls at once than the peer has `threads`. Exactly that many must run, and the rest when those end.
std::vector<Visit> overwhelm(const Peer& peer, size_t threads) {
    const auto visitSlowly = [](const ParcelFileDescriptor& entrance) {
        Gate::pass(entrance.get());
        return here();
    };
    runIn(peer, [] { captureLog(); });
    Gate gate;
    std::vector<Visit> visits(threads + 2);
    std::vector<std::jthread> callers;
    callers.reserve(visits.size());
    for (Visit& visit : visits) callers.emplace_back([&] { visit = runIn(peer, visitSlowly, gate.entrance()); });
    CHECK(gate.awaitArrivals(threads));
    CHECK_FALSE(gate.awaitArrivals(1, kWatch));
    gate.open();
    callers.clear();
    return visits;
}

/// Serves until standard input says that the test is over.
int serveByPolling() {
    const int fd = IPCThreadState::self()->setupPolling().value();
    publish();
    Gate::announce(STDIN_FILENO);
    pollfd sources[] = {{fd, POLLIN, 0}, {STDIN_FILENO, POLLIN, 0}};
    while (::poll(sources, 2, -1) < 0 || sources[1].revents == 0) {
        if (sources[0].revents != 0) IPCThreadState::self()->handlePolledCommands().value();
    }
    return ProcessState::self()->isThreadPoolStarted() ? EXIT_FAILURE : EXIT_SUCCESS;
}

/// Serves on the main thread too, until a handler stops the pool.
int serveByJoining() {
    publish();
    Gate::announce(STDIN_FILENO);
    IPCThreadState::self()->joinThreadPool();
    return EXIT_SUCCESS;
}

constexpr auto kStopServing = [] { ProcessState::self()->stopServing(); };

/// Records the thread that destroys it.
struct Witness final : BBinder {
    ~Witness() override { thread = ::gettid(); }
    static inline std::atomic<pid_t> thread = 0;
};

}  // namespace

TEST_CASE("the pool grows on demand to 15 threads beyond its first, and names them") {
    const Peer peer;
    CHECK(threadNames(peer.pid()).size() < 8);
    std::set<pid_t> threads;
    for (const Visit& visit : overwhelm(peer, 16)) {
        threads.insert(visit.thread);
        CHECK(visit.threadName.starts_with(fmt::format("binder:{}_", peer.pid())));
    }
    CHECK(threads.size() == 16);
}

TEST_CASE("the pool's size can be set, and a thread that joins adds to it") {
    Peer peer([] {
        setMaxThreads(2);
        return serveByJoining();
    });
    const std::vector<Visit> visits = overwhelm(peer, 4);
    CHECK(std::ranges::any_of(visits, [&](const Visit& visit) { return visit.thread == peer.pid(); }));
    runIn(peer, kStopServing);
}

TEST_CASE("a starved pool is logged once") {
    const Peer peer([] {
        setMaxThreads(1);
        return serve();
    });
    const auto warnings = [&] { return runIn(peer, [] { return countLogLines("starved"); }); };
    CHECK(eventually([&] { return overwhelm(peer, 2), warnings() > 0; }));
    overwhelm(peer, 2);
    CHECK(warnings() == 1);
}

TEST_CASE("the first object sent out starts the pool, which destroys it after its release") {
    const Peer peer;
    CHECK(peer->quote("") == "«»");
    CHECK_FALSE(ProcessState::self()->isThreadPoolStarted());
    must(peer->keep(sp<Witness>::make()));
    CHECK(ProcessState::self()->isThreadPoolStarted());
    must(peer->dropAll());
    CHECK(eventually([] { return Witness::thread != 0; }));
    CHECK(Witness::thread != ::gettid());
}

TEST_CASE("a single-threaded program gets no pool") {
    setMaxThreads(0);
    const Peer peer;
    const DeathLink link = onDeath(peer.binder(), [] {});
    must(peer->keep(Token::make()));
    CHECK_FALSE(ProcessState::self()->isThreadPoolStarted());
}

TEST_CASE("an event loop serves calls, oneway calls, deaths and releases from one descriptor, on one thread") {
    const Peer loop([] { return serveByPolling(); });
    Peer mortal;
    CHECK(must(loop->relay({makePeer(), loop})).at(2).thread == loop.pid());
    CHECK(loop->echo(pattern(300'000)) == pattern(300'000));

    static std::atomic<pid_t> onewayThread = 0;
    CHECK(post(loop, [] { onewayThread = ::gettid(); }) == OK);
    CHECK(eventually([&] { return runIn(loop, [] { return onewayThread.load(); }) == loop.pid(); }));

    runIn(loop, []() -> sp<IBinder> { return sp<Witness>::make(); });
    CHECK(eventually([&] { return runIn(loop, [] { return Witness::thread.load(); }) == loop.pid(); }));

    // No call wakes the loop from here on: the descriptor alone must.
    Gate gate;
    const auto watch = [](const sp<IBinder>& binder, const ParcelFileDescriptor& entrance) {
        static const DeathLink link = onDeath(binder, [entrance] {
            if (::gettid() == ::getpid()) Gate::announce(entrance.get());
        });
    };
    runIn(loop, watch, mortal.binder(), gate.entrance());
    CHECK_MESSAGE(eventually([&] { return isAsleep(loop.pid()); }), "the descriptor is quiet when there is no work");
    mortal.kill();
    CHECK(gate.awaitArrivals());
}

TEST_CASE("an event loop serves several clients at once, and a burst of oneway calls") {
    const Peer loop([] { return serveByPolling(); });
    const auto call = [&] {
        for (uint32_t seed = 0; seed < 50; ++seed) CHECK(loop->echo(pattern(64, seed)) == pattern(64, seed));
    };
    {
        const std::jthread callers[] = {std::jthread(call), std::jthread(call), std::jthread(call)};
    }
    Gate gate;
    gate.open();
    for (int32_t number = 0; number < 300; ++number) must(loop->note(number, {}));
    must(loop->pauseAt(gate.entrance()));
    CHECK(gate.awaitArrivals());
    CHECK(must(loop->notes()).size() == 300);
}

TEST_CASE("a program stops serving, finishes the calls in flight and returns from main") {
    Peer peer([] { return serveByJoining(); });
    Gate gate;
    {
        const std::jthread inFlight([&] { CHECK(peer->waitAt(gate.entrance()).error() == OK); });
        CHECK(gate.awaitArrivals());
        CHECK(attempt(peer, kStopServing) == OK);
        CHECK_FALSE(peer.process().wait(kWatch).has_value());
        gate.open();
    }
    CHECK(peer.process().wait() == 0);
    CHECK(peer->echo({}).error() == DEAD_OBJECT);
}

TEST_CASE("a process that has stopped serving refuses new calls, and can still make its own") {
    need(kRefusalAfterStop);
    const Peer peer;
    const sp<IPeer> local = makePeer();
    must(peer->keep(binderOf(local)));
    ProcessState::self()->stopServing();
    const auto callFromAnotherThread = [](const sp<IPeer>& back) {
        status_t status = OK;
        std::jthread([&] { status = back->echo({}).error().transactionError(); }).join();
        return status;
    };
    CHECK(runIn(peer, callFromAnotherThread, local) == DEAD_OBJECT);
}

TEST_CASE("a program that just returns from main exits cleanly, under traffic and with a handler that hangs") {
    Peer peer([] {
        publish();
        awaitDismissal();
        return EXIT_SUCCESS;
    });
    Gate gate;
    const auto hammer = [&] {
        const Bytes bytes = pattern(1000);
        Result<Bytes> echoed = peer->echo(bytes);
        Gate::announce(gate.entrance().get());
        while (echoed == bytes) echoed = peer->echo(bytes);
        CHECK(echoed.error() == DEAD_OBJECT);
    };
    const auto hang = [&] { CHECK(peer->waitAt(gate.entrance()).error() == DEAD_OBJECT); };
    const std::jthread callers[] = {std::jthread(hammer), std::jthread(hammer), std::jthread(hang)};
    CHECK(gate.awaitArrivals(3));
    CHECK(peer.dismiss() == 0);
}

TEST_CASE("a handler sees its caller's pid and uid, and in a oneway call the uid alone") {
    const Peer peer;
    const Visit visit = must(peer->relay({})).at(0);
    CHECK(visit.pid == peer.pid());
    CHECK(visit.callingPid == ::getpid());
    CHECK(visit.callingUid == ::geteuid());

    const auto report = [](const sp<IPeer>& back) {
        back->note(here().callingPid, {}).value();
        back->note(static_cast<int32_t>(here().callingUid), {}).value();
    };
    const sp<IPeer> local = makePeer();
    REQUIRE(post(peer, report, local) == OK);
    REQUIRE(eventually([&] { return must(local->notes()).size() == 2; }));
    CHECK(local->notes() == std::vector{0, static_cast<int32_t>(::geteuid())});

    // Outside a call, also after one that was nested in ours, the caller is this process.
    must(peer->relay({local}));
    CHECK(IPCThreadState::self()->getCallingPid() == ::getpid());
    CHECK_FALSE(IPCThreadState::self()->isServingCall());
}

TEST_CASE("clearCallingIdentity hides the caller until its restore, or the end of the call") {
    const Peer peer([] {
        setMaxThreads(0);
        return serve();
    });
    const auto clearAndRestore = [](const sp<IPeer>& back, const sp<IPeer>& self) {
        IPCThreadState* thread = IPCThreadState::self();
        const int64_t token = thread->clearCallingIdentity();
        std::vector<pid_t> seen{thread->getCallingPid(), back->relay({self}).value().at(1).callingPid};
        seen.push_back(thread->getCallingPid());
        thread->restoreCallingIdentity(token);
        seen.push_back(thread->getCallingPid());
        static_cast<void>(thread->clearCallingIdentity());
        return seen;
    };
    CHECK(runIn(peer, clearAndRestore, makePeer(), peer) == std::vector{peer.pid(), getpid(), peer.pid(), getpid()});
    CHECK(must(peer->relay({})).at(0).callingPid == ::getpid());
}
