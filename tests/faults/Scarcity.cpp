// Too few descriptors, many clients, many references, and peers that stop.

#include <binderpp/Deadline.h>
#include <binderpp/DeathLink.h>
#include <conformance/harness/Peer.h>
#include <support/Usage.h>

#include <deque>
#include <thread>

using namespace harness;

namespace {

using Files = std::vector<ParcelFileDescriptor>;

/// Takes every free descriptor of this process but `spare`.
std::vector<UniqueFd> hoardDescriptors(size_t spare = 0) {
    std::vector<UniqueFd> hoard;
    for (int fd = 0; (fd = ::dup(STDERR_FILENO)) >= 0;) hoard.emplace_back(fd);
    hoard.resize(hoard.size() - spare);
    return hoard;
}

/// Has `peer` hold all its descriptors but `spare`, until the gate opens.
void starve(const Peer& peer, Gate& gate, uint32_t spare) {
    const auto hoardMeanwhile = [](const ParcelFileDescriptor& entrance, uint32_t left) {
        std::thread([=] {
            std::vector<UniqueFd> hoard = hoardDescriptors(left);
            Gate::pass(entrance.get());
            hoard.clear();
            Gate::announce(entrance.get());
        }).detach();
    };
    runIn(peer, hoardMeanwhile, gate.entrance(), spare);
    REQUIRE(gate.awaitArrivals());
}

void checkRetriable(const Status& status) {
    CAPTURE(status);
    CHECK((status == OK || status == NO_DESCRIPTORS));
}

/// Everything that may need a descriptor on one side or the other.
std::vector<Status> exercise(const sp<IPeer>& peer, const Files& files) {
    const auto echoFiles = [](const Files& sent) { return sent; };
    return {peer->echo({}).error(),         peer->echo(Bytes(500'000)).error(),
            peer->note(0, {}).error(),      peer->relay({makePeer(), peer}).error(),
            peer->makeToken().error(),      attempt(peer, [](const sp<IBinder>&) {}, Token::make()),
            attempt(peer, echoFiles, files)};
}

void checkRecovery(const sp<IPeer>& peer, const Files& files) {
    CHECK(binderOf(peer)->isBinderAlive());
    for (const Status& status : exercise(peer, files)) CHECK(status == OK);
    CHECK(tokensReach(peer, 0));
    CHECK(eventually([] { return Token::live() == 0; }));
}

Files someFiles(size_t count) { return {count, ParcelFileDescriptor(must(UniqueFd::duplicate(STDERR_FILENO)))}; }

}  // namespace

TEST_CASE("a caller that is out of descriptors gets an error that can be retried, and no false death") {
    limitDescriptors(256);
    const Files files = someFiles(40);
    for (const size_t spare : {0U, 1U, 2U, 3U, 5U, 8U}) {
        CAPTURE(spare);
        const Peer peer;
        const DeathLink link = onDeath(peer.binder(), [] { FAIL_CHECK("a false death"); });
        {
            const std::vector<UniqueFd> hoard = hoardDescriptors(spare);
            const std::vector<Status> outcomes = exercise(peer, files);
            for (const Status& status : outcomes) checkRetriable(status);
            CHECK(outcomes.back() == NO_DESCRIPTORS);
        }
        checkRecovery(peer, files);
    }
}

TEST_CASE("a service that is out of descriptors gives an error that can be retried, and no false death") {
    limitDescriptors(256);
    const Files files = someFiles(40);
    for (const uint32_t spare : {0U, 1U, 2U, 3U, 5U, 8U}) {
        CAPTURE(spare);
        const Peer peer;
        const DeathLink link = onDeath(peer.binder(), [] { FAIL_CHECK("a false death"); });
        Gate gate;
        starve(peer, gate, spare);
        const std::vector<Status> outcomes = exercise(peer, files);
        for (const Status& status : outcomes) checkRetriable(status);
        CHECK(outcomes.back() == NO_DESCRIPTORS);

        gate.open();
        REQUIRE(gate.awaitArrivals());
        checkRecovery(peer, files);
    }
}

TEST_CASE("a new client of a service that is out of descriptors can retry, and sees no false death") {
    limitDescriptors(256);
    const Peer service;
    const Peer newcomer;
    Gate gate;
    starve(service, gate, 0);

    static sp<IPeer> found;
    static std::atomic<bool> mourned = false;
    const auto visit = [](const std::string& name) {
        const Result<sp<IBinder>> binder = found ? binderOf(found) : findService(name);
        if (!binder) return binder.error().transactionError();
        found = IPeer::asInterface(*binder);
        static const DeathLink link = onDeath(*binder, [] { mourned = true; });
        return found->echo({}).error().transactionError();
    };
    for (int again = 0; again < 3; ++again) checkRetriable(runIn(newcomer, visit, service.name()));
    gate.open();
    REQUIRE(gate.awaitArrivals());
    CHECK(runIn(newcomer, visit, service.name()) == OK);
    CHECK_FALSE(runIn(newcomer, [] { return mourned.load(); }));
}

TEST_CASE("two processes that keep dialling each other and hanging up are never refused") {
    const Peer first;
    const Peer second;
    const auto visit = [](const std::string& name, int32_t times) {
        status_t status = OK;
        while (times-- > 0 && status == OK) status = lookUp(name)->echo({}).error().transactionError();
        return status;
    };
    for (int round = 0; round < 10; ++round) {
        REQUIRE(runIn(first, visit, second.name(), 30) == OK);
        REQUIRE(runIn(second, visit, first.name(), 30) == OK);
    }
}

TEST_CASE("with 1,024 descriptors, one server holds 200 clients") {
    limitDescriptors(1024);
    const Peer server;
    const size_t descriptors = countDescriptors(server.pid());
    Gate holding;
    Gate leaving;
    {
        // Each makes every kind of call, and has the server hold one of its objects.
        const auto client = [&] {
            const sp<IPeer> service = lookUp(server.name());
            const sp<IBinder> token = service->makeToken().value();
            service->keep(Token::make()).value();
            service->note(0, {}).value();
            service->relay({makePeer()}).value();
            Gate::pass(holding.entrance().get());
            const bool served = eventually([&] { return token->pingBinder() != NO_DESCRIPTORS; }) &&
                                token->isBinderAlive() && Token::live() == 1;
            Gate::pass(leaving.entrance().get());
            return served;
        };
        std::deque<Child> clients;
        while (clients.size() < 200) {
            clients.push_back(Child::fork([&]() -> int { std::_Exit(client() ? EXIT_SUCCESS : EXIT_FAILURE); }));
            REQUIRE_MESSAGE(holding.awaitArrivals(), "client ", clients.size(), " was not served");
        }
        CHECK(server->liveTokens() == 200);
        holding.open();
        CHECK(leaving.awaitArrivals(200));
        leaving.open();
        for (Child& each : clients) CHECK(each.wait() == 0);
    }
    must(server->dropAll());
    CHECK(tokensReach(server, 0));
    CHECK(eventually([&] { return countDescriptors(server.pid()) <= descriptors + 4; }));
}

TEST_CASE("with 1,024 descriptors, one client holds 100,000 references") {
    limitDescriptors(1024);
    const Peer server;
    const auto makeMany = [] {
        Binders tokens(1000);
        std::ranges::generate(tokens, Token::make);
        return tokens;
    };
    Binders held;
    while (held.size() < 100'000) std::ranges::move(runIn(server, makeMany), std::back_inserter(held));
    CHECK(server->liveTokens() == 100'000);
    for (size_t each = 0; each < held.size(); each += 997) CHECK(held[each]->pingBinder() == OK);
    held.resize(1);
    CHECK(tokensReach(server, 1));
    CHECK(held[0]->pingBinder() == OK);
}

TEST_CASE("a stopped client holds up nobody, whatever is sent to it") {
    const Peer server;
    Peer stopped;
    Gate gate;
    const auto fetchLarge = [](const sp<IPeer>& target, const ParcelFileDescriptor& entrance) {
        const auto answerLate = [](const ParcelFileDescriptor& file) {
            Gate::pass(file.get());
            return pattern(900'000);
        };
        if (runIn(target, answerLate, entrance) == pattern(900'000)) Gate::announce(entrance.get());
    };
    runIn(server, [] { setMaxThreads(0); });
    REQUIRE(post(stopped, fetchLarge, server, gate.entrance()) == OK);
    REQUIRE(gate.awaitArrivals());
    stopped.process().stop();
    gate.open();

    // Descriptors that nobody reads count against the sender's uid, and could stop every process of ours.
    const auto flood = [](const sp<IPeer>& target) {
        const Files files = someFiles(100);
        Status status;
        for (int sent = 0; sent < 10'000 && status.isOk(); ++sent) {
            status = post(target, [](const Files&, const sp<IBinder>&) {}, files, Token::make());
        }
        return status.transactionError();
    };
    runIn(server, [] { limitDescriptors(1024); });
    const status_t refusal = runIn(server, flood, stopped);
    CAPTURE(refusal);
    CHECK((refusal == BUFFER_FULL || refusal == NO_DESCRIPTORS));
    CHECK(runIn(server, [] { return someFiles(100); }).size() == 100);

    stopped.process().resume();
    CHECK_MESSAGE(gate.awaitArrivals(), "the stopped client gets its reply in the end");
    CHECK(tokensReach(server, 0));
}

TEST_CASE("references to a stopped owner can be passed on and dropped without a wait") {
    const Peer shelf;
    Peer owner;
    const auto makeMany = [] {
        Binders tokens(10'000);
        std::ranges::generate(tokens, Token::make);
        return tokens;
    };
    Binders tokens = runIn(owner, makeMany);
    owner.process().stop();
    must(shelf->keep(tokens.back()));
    runIn(shelf, [](const Binders&) {}, tokens);
    tokens.clear();
    CHECK(must(shelf->kept()).at(0)->isBinderAlive());

    owner.process().resume();
    CHECK(tokensReach(owner, 1));
    CHECK(must(shelf->kept()).at(0)->pingBinder() == OK);
}

TEST_CASE("an idle server uses no CPU") {
    const Peer server;
    const Files files = someFiles(1);
    for (const Status& status : exercise(server, files)) CHECK(status == OK);

    // It may tidy up for a few seconds. After that not one of its threads may wake, for longer than any of its timers.
    CHECK(eventually([&] {
        const size_t before = countContextSwitches(server.pid());
        const auto woke = [&] { return countContextSwitches(server.pid()) != before || !isAsleep(server.pid()); };
        return !eventually(woke, 3s);
    }));
}
