// Deadlines, and the limits on size.

#include <binderpp/Deadline.h>
#include <conformance/harness/Peer.h>
#include <conformance/harness/Runner.h>

#include <thread>

using namespace harness;

namespace {

constexpr size_t kMiB = size_t{1} << 20;
constexpr size_t kLimit = kMiB - 8192;

Status send(const Peer& peer, size_t size, uint32_t flags = 0) {
    Parcel data;
    Parcel reply;
    REQUIRE(data.setDataSize(size) == OK);
    Status status = peer.binder()->transactWithStatus(IPeer::kMeasure, data, &reply, flags);
    if (status.isOk() && flags == 0) CHECK(reply.readUint32() == size);
    return status;
}

Status fetch(const Peer& peer, size_t size) {
    Parcel data;
    Parcel reply;
    REQUIRE(data.writeUint32(static_cast<uint32_t>(size)) == OK);
    Status status = peer.binder()->transactWithStatus(IPeer::kProduce, data, &reply);
    if (status.isOk()) CHECK(reply.dataSize() == size);
    return status;
}

/// A message that fills a kernel's receive area fits only once the one before it has been freed.
bool fits(const Peer& peer, size_t size, uint32_t flags = 0) {
    return eventually([&] { return send(peer, size, flags).isOk(); });
}

bool isRefusal(const Status& status, status_t exactly) {
    if (has(kExactRefusals)) return status == exactly;
    return status == TOO_LARGE || status == BUFFER_FULL || status == FAILED_TRANSACTION;
}

/// Sends numbered oneway calls until one is refused. Gives how many were not.
int32_t fillBudget(const sp<IPeer>& peer, Status& refusal) {
    const Bytes padding(50'000);
    int32_t accepted = 0;
    while (accepted < 100 && (refusal = peer->note(accepted, padding).error()).isOk()) ++accepted;
    return accepted;
}

}  // namespace

TEST_CASE("a deadline ends a call to a hung service, the late reply is dropped, and the next call gets its own") {
    const Peer peer;
    Gate gate;
    struct Late {
        sp<IBinder> token;
        ParcelFileDescriptor file;
    };
    const auto answerLate = [](const ParcelFileDescriptor& entrance) {
        Late late{Token::make(), entrance};
        Gate::pass(entrance.get());
        return late;
    };
    // A call that times out need not have begun, but this test needs one that has.
    Duration limit = 25ms;
    do {
        limit *= 2;
        const auto start = std::chrono::steady_clock::now();
        const Deadline deadline{limit};
        REQUIRE(attempt(peer, answerLate, gate.entrance()) == TIMED_OUT);
        CHECK(std::chrono::steady_clock::now() - start >= limit);
    } while (!gate.awaitArrivals(1, limit));

    CHECK(peer.binder()->isBinderAlive());
    CHECK(peer->quote("before") == "«before»");
    gate.open();
    CHECK(peer->quote("after") == "«after»");
    CHECK(tokensReach(peer, 0));
    CHECK(gate.awaitDesertion());
}

TEST_CASE("a deadline ends calls to a stopped process, and what they carried is released") {
    Peer peer;
    peer.process().stop();
    for (const Duration limit : {0ms, 20ms, 20ms}) {
        const Deadline deadline{limit};
        CHECK(attempt(peer, [](const sp<IBinder>&) {}, Token::make()) == TIMED_OUT);
    }
    peer.process().resume();
    CHECK(peer->quote("awake") == "«awake»");
    CHECK(eventually([] { return Token::live() == 0; }));
}

TEST_CASE("a deadline that does not pass changes nothing, and binds only its own thread") {
    const Peer peer;
    {
        const Deadline generous{kPatience};
        const sp<IPeer> local = makePeer();
        CHECK(must(peer->relay({local, peer, local})).at(3).thread == ::gettid());
        CHECK(peer->echo(pattern(100'000)) == pattern(100'000));
    }
    const Deadline passed{0ms};
    std::jthread([&] { CHECK(peer->quote("other") == "«other»"); }).join();
    CHECK(peer->note(0, {}).error() == OK);
}

TEST_CASE("a deadline in a handler never drops the call that is being served") {
    const Peer middle;
    const Peer slow;
    const auto forward = [](const sp<IPeer>& next) {
        const Deadline deadline{10ms};
        return attempt(next, [] { std::this_thread::sleep_for(100ms); }).transactionError();
    };
    const status_t inner = runIn(middle, forward, slow);
    CHECK((inner == TIMED_OUT || inner == OK));
    CHECK(middle->quote("next") == "«next»");
}

TEST_CASE("a deadline in a handler ends its call to a hung service") {
    need(kDeadlineInHandler);
    const Peer middle;
    const Peer hung;
    const Gate gate;
    const auto forward = [](const sp<IPeer>& next, const ParcelFileDescriptor& entrance) {
        const Deadline deadline{50ms};
        return next->waitAt(entrance).error().transactionError();
    };
    CHECK(runIn(middle, forward, hung, gate.entrance()) == TIMED_OUT);
}

TEST_CASE("a call or a reply may have 1 MiB less 8 KiB, and a oneway call half of that") {
    const Peer peer;
    CHECK(fits(peer, kLimit));
    CHECK(isRefusal(send(peer, kLimit + 8), TOO_LARGE));
    CHECK(eventually([&] { return fetch(peer, kLimit).isOk(); }));
    CHECK(isRefusal(fetch(peer, kLimit + 8), TOO_LARGE));
    CHECK(isRefusal(send(peer, kLimit / 2 + 8, IBinder::FLAG_ONEWAY), TOO_LARGE));
    // Older drivers count their own record of the call against the half.
    CHECK(fits(peer, kLimit / 2 - (has(kExactRefusals) ? 0 : 256), IBinder::FLAG_ONEWAY));
}

TEST_CASE("a refusal harms nothing else, and what the message carried is released") {
    const Peer peer;
    Gate gate;
    Gate carried;
    const std::jthread inFlight([&] { CHECK(peer->waitAt(gate.entrance()).error() == OK); });
    CHECK(gate.awaitArrivals());

    const auto take = [](const sp<IBinder>&, const ParcelFileDescriptor&, const Bytes&) {};
    CHECK(isRefusal(attempt(peer, take, Token::make(), carried.entrance(), Bytes(2 * kMiB)), TOO_LARGE));
    struct Large {
        sp<IBinder> token = Token::make();
        Bytes bytes = Bytes(2 * kMiB);
    };
    CHECK(isRefusal(attempt(peer, [] { return Large(); }), TOO_LARGE));

    CHECK(peer.binder()->isBinderAlive());
    CHECK(peer->quote("fine") == "«fine»");
    CHECK(eventually([] { return Token::live() == 0; }));
    CHECK(tokensReach(peer, 0));
    CHECK(carried.awaitDesertion());
    gate.open();
}

TEST_CASE("a full oneway budget is an error to the sender, and no call that was accepted is lost") {
    const Peer peer;
    Gate gate;
    must(peer->pauseAt(gate.entrance()));
    Status refusal;
    const int32_t accepted = fillBudget(peer, refusal);
    CHECK(accepted == kLimit / 2 / 50'000);
    CHECK(isRefusal(refusal, BUFFER_FULL));
    CHECK_MESSAGE(send(peer, kLimit / 4) == OK, "synchronous calls still pass");

    gate.open();
    CHECK(eventually([&] { return peer->note(accepted, Bytes(50'000)).has_value(); }));
    std::vector<int32_t> expected;
    for (int32_t number = 0; number <= accepted; ++number) expected.push_back(number);
    CHECK(eventually([&] { return peer->notes() == expected; }));
}

TEST_CASE("one sender's full budget leaves room for another") {
    need(kBudgetPerSender);
    const Peer peer;
    const Peer other;
    const Gate gate;
    must(peer->pauseAt(gate.entrance()));
    Status refusal;
    const int32_t accepted = fillBudget(peer, refusal);
    const auto fill = [](const sp<IPeer>& target) {
        Status status;
        return fillBudget(target, status);
    };
    CHECK(runIn(other, fill, peer) == accepted);
}

TEST_CASE("too large, buffer full, timed out and dead are four errors, and the first gives the size and the limit") {
    need(kExactRefusals);
    Peer peer;
    for (const Status& status : {send(peer, 2'000'000), fetch(peer, 2'000'000)}) {
        CAPTURE(status);
        CHECK(status == TOO_LARGE);
        CHECK(contains(toString(status), "2000000"));
        CHECK(contains(toString(status), "1040384"));
    }
    CHECK(contains(toString(peer->note(0, Bytes(600'000)).error()), "520192"));

    peer.process().stop();
    Status refusal;
    fillBudget(peer, refusal);
    CHECK(refusal == BUFFER_FULL);
    {
        const Deadline deadline{10ms};
        CHECK(send(peer, 0) == TIMED_OUT);
    }
    peer.kill();
    CHECK(send(peer, 0) == DEAD_OBJECT);
}

TEST_CASE("a process can raise its own limit to 4 MiB, which raises no other") {
    const Peer roomy([] { return setMaxTransactionSize(4 * kMiB) ? serve() : EXIT_FAILURE; });
    CHECK(fits(roomy, 4 * kMiB));
    CHECK(isRefusal(send(roomy, 4 * kMiB + 8), TOO_LARGE));
    CHECK(fits(roomy, 2 * kMiB - 256, IBinder::FLAG_ONEWAY));
    CHECK(isRefusal(fetch(roomy, 2 * kMiB), TOO_LARGE));
    CHECK_MESSAGE(setMaxTransactionSize(4 * kMiB).error() == INVALID_OPERATION, "the limit is fixed at first use");
}

TEST_CASE("a process can raise its own limit to 64 MiB, and no further") {
    need(kLargeLimit);
    CHECK(setMaxTransactionSize(64 * kMiB + 8).error() == BAD_VALUE);
    must(setMaxTransactionSize(64 * kMiB));
    const Peer roomy([] { return setMaxTransactionSize(64 * kMiB) ? serve() : EXIT_FAILURE; });
    CHECK(send(roomy, 64 * kMiB) == OK);
    CHECK(send(roomy, 64 * kMiB + 8) == TOO_LARGE);
    CHECK(fetch(roomy, 64 * kMiB) == OK);
}
