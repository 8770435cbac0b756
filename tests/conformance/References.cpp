// References and death.

#include <binderpp/DeathLink.h>
#include <conformance/harness/Peer.h>

#include <thread>

using namespace harness;

namespace {

/// Releases are asynchronous. To show that none is on its way from `holder` to `owner`, this sends another Token down
/// the same path, and waits until its release has taken effect.
bool stillHas(const sp<IPeer>& owner, int32_t tokens, const sp<IPeer>& holder) {
    runIn(holder, [](const sp<IPeer>& maker) { maker->makeToken().value(); }, owner);
    return tokensReach(owner, tokens);
}

struct Mourner final : IBinder::DeathRecipient {
    void binderDied(const wp<IBinder>& who) override {
        const std::lock_guard lock(mutex);
        dead = who;
        thread = ::gettid();
        ++notices;
    }

    std::mutex mutex;
    wp<IBinder> dead;
    pid_t thread = 0;
    std::atomic<int> notices = 0;
};

}  // namespace

TEST_CASE("an object passes from A through B to C, and lives exactly as long as someone holds it") {
    const Peer a;
    const Peer c;
    must(c->keep(must(a->makeToken())));
    CHECK(stillHas(a, 1, makePeer()));
    CHECK(stillHas(a, 1, c));
    CHECK(runIn(
              c, [](const sp<IPeer>& self) { return self->kept().value().at(0)->getDebugPid().value(); }, c) ==
          a.pid());

    sp<IBinder> again = must(c->kept()).at(0);
    must(c->dropAll());
    CHECK(stillHas(a, 1, c));
    CHECK(again->pingBinder() == OK);
    again.clear();
    CHECK(tokensReach(a, 0));
}

TEST_CASE("a reference outlives the process that handed it on") {
    const Peer holder;
    Peer courier;
    const auto handOn = [](const sp<IPeer>& to, const sp<IBinder>& token) { to->keep(token).value(); };
    runIn(courier, handOn, holder, Token::make());
    CHECK(courier.dismiss() == 0);
    CHECK(stillHas(makePeer(), 1, holder));
    CHECK(must(holder->kept()).at(0)->localBinder() != nullptr);
    must(holder->dropAll());
    CHECK(eventually([] { return Token::live() == 0; }));
}

TEST_CASE("an object has one proxy in each process, by whatever way it arrives") {
    const Peer owner;
    const Peer other;
    const sp<IBinder> token = must(owner->makeToken());
    CHECK(must(owner->makeToken()) != token);
    for (const Peer* shelf : {&owner, &other}) {
        must((*shelf)->keep(token));
        must((*shelf)->keep(token));
        CHECK((*shelf)->kept() == Binders{token, token});
    }
    CHECK(binderOf(lookUp(owner.name())) == owner.binder());
}

TEST_CASE("an object comes home as the local object") {
    const Peer b;
    const Peer c;
    const sp<IPeer> local = makePeer();
    runIn(b, [](const sp<IPeer>& next, const sp<IBinder>& binder) { next->keep(binder).value(); }, c, binderOf(local));
    const sp<IBinder> home = must(c->kept()).at(0);
    CHECK(home.get() == binderOf(local).get());
    CHECK(IPeer::asInterface(home).get() == local.get());
}

TEST_CASE("null and the service manager travel as references") {
    const Peer peer;
    const sp<IBinder> manager = must(findManager());
    must(peer->keep(nullptr));
    must(peer->keep(manager));
    CHECK(peer->kept() == Binders{nullptr, manager});
    CHECK(runIn(peer, [](const sp<IBinder>& sent) { return sent == findManager().value(); }, manager));
}

TEST_CASE("references that the receiver never reads are released") {
    const Peer peer;
    for (const uint32_t flags : {0U, IBinder::FLAG_ONEWAY}) {
        Parcel data;
        REQUIRE(data.write(Binders{Token::make(), Token::make()}) == OK);
        CHECK(peer.binder()->transact(IPeer::kMeasure, data, nullptr, flags) == OK);
    }
    CHECK(eventually([] { return Token::live() == 0; }));
    CHECK(attempt(peer, [] { return Token::make(); }) == OK);
    CHECK(tokensReach(peer, 0));
}

TEST_CASE("a wp to a proxy keeps nothing alive, and is safe to promote at any time") {
    const Peer owner;
    sp<IBinder> token = must(owner->makeToken());
    const wp<IBinder> weak = token;
    CHECK(weak.promote() == token);
    must(owner->keep(token));
    token.clear();

    // The object's proxies come and go in two threads, while a third promotes the latest.
    std::mutex mutex;
    wp<IBinder> latest;
    std::jthread promoter([&](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            const wp<IBinder> copy = (std::lock_guard(mutex), latest);
            if (const sp<IBinder> proxy = copy.promote()) CHECK(proxy->pingBinder() == OK);
            std::this_thread::yield();
        }
    });
    const auto churn = [&] {
        for (int round = 0; round < 100; ++round) {
            const sp<IBinder> proxy = owner->kept().value().at(0);
            CHECK(proxy->pingBinder() == OK);
            const std::lock_guard lock(mutex);
            latest = proxy;
        }
    };
    std::jthread second(churn);
    churn();
    second.join();
    promoter = {};

    must(owner->dropAll());
    CHECK(tokensReach(owner, 0));
    CHECK(weak.promote() == nullptr);
    CHECK(latest.promote() == nullptr);
}

TEST_CASE("all that a killed process held is released") {
    const Peer third;
    Peer holder;
    Gate gate;
    must(holder->keep(Token::make()));
    must(holder->keep(must(third->makeToken())));

    // So is what was still on its way there.
    holder.process().stop();
    CHECK(post(holder, [](const sp<IBinder>&, const ParcelFileDescriptor&) {}, Token::make(), gate.entrance()) == OK);
    CHECK(Token::live() == 2);
    holder.kill();
    CHECK(eventually([] { return Token::live() == 0; }));
    CHECK(tokensReach(third, 0));
    CHECK(gate.awaitDesertion());
}

TEST_CASE("each death link fires once, on a pool thread, and one that was removed does not") {
    Peer peer;
    const sp<IBinder> binder = peer.binder();
    const auto once = sp<Mourner>::make();
    const auto twice = sp<Mourner>::make();
    const auto removed = sp<Mourner>::make();
    const auto last = sp<Mourner>::make();
    for (const auto& mourner : {once, twice, twice, removed, sp<Mourner>::make(), last}) {
        REQUIRE(binder->linkToDeath(mourner) == OK);
    }
    CHECK(binder->unlinkToDeath(removed) == OK);
    CHECK(binder->unlinkToDeath(removed) == NAME_NOT_FOUND);
    CHECK(binder->isBinderAlive());

    peer.kill();
    REQUIRE(eventually([&] { return last->notices == 1; }));
    CHECK(binder->pingBinder() == DEAD_OBJECT);
    CHECK_FALSE(binder->isBinderAlive());
    CHECK(binder->linkToDeath(once) == DEAD_OBJECT);
    CHECK(binder->unlinkToDeath(once) == DEAD_OBJECT);
    CHECK(once->notices == 1);
    CHECK(twice->notices == 2);
    CHECK(removed->notices == 0);
    CHECK(once->dead == binder);
    CHECK(once->thread != ::gettid());
}

TEST_CASE("a link can be made again after the last was removed, and to a new proxy of the same object") {
    const Peer shelf;
    Peer peer;
    const auto mourner = sp<Mourner>::make();
    must(shelf->keep(must(peer->makeToken())));
    for (int round = 0; round < 5; ++round) REQUIRE(must(shelf->kept()).at(0)->linkToDeath(mourner) == OK);

    const sp<IBinder> token = must(shelf->kept()).at(0);
    while (token->unlinkToDeath(mourner) == OK) continue;
    REQUIRE(token->linkToDeath(mourner) == OK);
    REQUIRE(token->unlinkToDeath(mourner) == OK);
    REQUIRE(token->linkToDeath(mourner) == OK);
    peer.kill();
    CHECK(eventually([&] { return mourner->notices == 1; }));
}

TEST_CASE("onDeath keeps its proxy, hears of a normal exit, and ends with its link") {
    std::atomic<int> heard = 0;
    std::atomic<int> heardAfterReset = 0;
    Peer peer;
    DeathLink ended = onDeath(peer.binder(), [&] { ++heardAfterReset; });
    const DeathLink link = onDeath(peer.binder(), [&] { ++heard; });
    const wp<IBinder> weak = peer.binder();
    CHECK(link.status() == OK);
    ended.reset();
    peer.forget();

    CHECK(peer.dismiss() == 0);
    REQUIRE(eventually([&] { return heard == 1; }));
    CHECK(heardAfterReset == 0);
    CHECK(onDeath(weak.promote(), [&] { ++heard; }).status() == DEAD_OBJECT);
    CHECK(heard == 2);
}

TEST_CASE("a reference to a dead object still travels, and its new holder hears of the death") {
    const Peer shelf;
    Peer owner;
    must(shelf->keep(must(owner->makeToken())));
    owner.forget();
    owner.kill();

    std::atomic<int> heard = 0;
    const sp<IBinder> token = must(shelf->kept()).at(0);
    REQUIRE(token != nullptr);
    const DeathLink link = onDeath(token, [&] { ++heard; });
    CHECK(eventually([&] { return heard == 1; }));
    CHECK(token->pingBinder() == DEAD_OBJECT);
}

TEST_CASE("calls in flight and later calls give DEAD_OBJECT, and the manager drops the name") {
    Peer peer;
    Gate gate;
    {
        const auto call = [&] { CHECK(peer->waitAt(gate.entrance()).error() == DEAD_OBJECT); };
        const std::jthread callers[] = {std::jthread(call), std::jthread(call), std::jthread(call)};
        CHECK(gate.awaitArrivals(3));
        peer.kill();
    }
    CHECK(peer->echo({}).error() == DEAD_OBJECT);
    CHECK(peer->note(0, {}).error() == DEAD_OBJECT);
    CHECK(peer->keep(Token::make()).error() == DEAD_OBJECT);
    CHECK_FALSE(peer.binder()->isBinderAlive());
    CHECK(eventually([] { return Token::live() == 0; }));
    CHECK(eventually([&] { return lookUp(peer.name()) == nullptr; }));
}

TEST_CASE("a service outlives a caller that is killed in the middle of a call") {
    const Peer service;
    Peer caller;
    Gate gate;
    const auto call = [](const sp<IPeer>& target, const ParcelFileDescriptor& entrance) {
        const auto answerLate = [](const ParcelFileDescriptor& file) {
            sp<IBinder> token = Token::make();
            Gate::pass(file.get());
            return token;
        };
        runIn(target, answerLate, entrance);
    };
    REQUIRE(post(caller, call, service, gate.entrance()) == OK);
    REQUIRE(gate.awaitArrivals());
    caller.kill();
    CHECK(service->liveTokens() == 1);
    gate.open();
    CHECK(tokensReach(service, 0));
}
