#include "RawPeer.h"
#include "Victim.h"

#include <binderpp/ProcessState.h>
#include <binderpp/transport/direct/Switchboard.h>
#include <support/Usage.h>

#include <doctest/doctest.h>

#include <random>
#include <thread>

using namespace direct_test;

namespace {

/// An honest client. When a test ends, it must still be served, and the victim must hold no more than at the start.
struct Bystander {
    Bystander() {
        REQUIRE(service->pingBinder() == OK);
        descriptors = support::countDescriptors(victim().pid());
    }

    ~Bystander() {
        CHECK(victim().isRunning());
        CHECK(service->pingBinder() == OK);
        CHECK(support::eventually([&] { return support::countDescriptors(victim().pid()) <= descriptors; }));
    }

    template <class T>
    Result<T> ask(Code code) {
        Parcel reply;
        if (const status_t status = service->transact(code, Parcel(), &reply); status != OK) return status;
        return reply.read<T>();
    }

    /// Has the victim call the raw peer twice, on a lane that the peer is yet to accept.
    static void inviteCalls(RawPeer& peer, Lane& lane) {
        Parcel data;
        REQUIRE(data.write(sp<BBinder>::make()) == OK);
        peer.send({Kind::Binder, 0, 0, {peer.self, {7, 7}}});
        REQUIRE(peer.call(lane, 1, RawPeer::place(lane, kCallTwice, data)).status == OK);
    }

    static std::vector<Token> awaitRequest(Lane& lane) {
        RequestHeader header{};
        std::vector<Token> chain;
        REQUIRE(support::eventually([&] { return lane.hasRequest(); }));
        REQUIRE(lane.readRequest(header, chain));
        return chain;
    }

    sp<IBinder> service = ProcessState::self()->getContextObject();
    size_t descriptors = 0;
};

Parcel someStrings() {
    Parcel data;
    REQUIRE(data.write(std::vector<std::string>(40, "plain text, and then some that is not: \u00e9\u20ac\U0001F600")) ==
            OK);
    return data;
}

}  // namespace

TEST_CASE_FIXTURE(Bystander, "garbage on a link costs the peer that link") {
    std::mt19937 random(1);
    for (int turn = 0; turn < 200; ++turn) {
        RawPeer peer(context());
        if (turn % 2 == 0) REQUIRE(peer.greet());
        std::vector<std::byte> garbage(turn % 4 < 2 ? sizeof(Message) * (1 + random() % 70) : 1 + random() % 5000);
        for (std::byte& byte : garbage) byte = static_cast<std::byte>(random());
        peer.sendBytes(garbage);
        REQUIRE(peer.isDropped());
    }
}

TEST_CASE_FIXTURE(Bystander, "a peer of another protocol version is told ours") {
    RawPeer peer(context());
    Message hello = peer.hello();
    ++hello.number;
    peer.send(hello);
    const auto refusal = peer.receive(Kind::Refuse);
    REQUIRE(refusal);
    CHECK(refusal->message.number == kProtocolVersion);
    CHECK(Refusal{refusal->message.id} == Refusal::Version);
}

TEST_CASE_FIXTURE(Bystander, "memory that could shrink, or is too small, is never mapped") {
    RawPeer peer(context());
    const UniqueFd unsealed(::memfd_create("unsealed", MFD_CLOEXEC));
    SUBCASE("for the rings") {
        REQUIRE(::ftruncate(unsealed.get(), static_cast<off_t>(peer.ringsSize())) == 0);
        peer.send(peer.hello(), unsealed.get());
        CHECK(!peer.receive(Kind::Welcome));
    }
    SUBCASE("for a lane") {
        REQUIRE(peer.greet());
        REQUIRE(::ftruncate(unsealed.get(), static_cast<off_t>(Lane::sizeFor(peer.other.limit, peer.self.limit))) == 0);
        peer.send({Kind::OpenLane, 0, 1}, unsealed.get());
        CHECK(peer.isDropped());
    }
    SUBCASE("for a short lane") {
        REQUIRE(peer.greet());
        peer.send({Kind::OpenLane, 0, 1}, createSealedMemory("short", 4096)->get());
        CHECK(peer.isDropped());
    }
}

TEST_CASE_FIXTURE(Bystander, "a request with a false length or a false table fails, and the next one is served") {
    RawPeer peer(context());
    REQUIRE(peer.greet());
    Lane lane = peer.openLane(1);
    const RequestHeader honest = RawPeer::place(lane, kEcho, someStrings());

    for (const uint32_t size : {peer.other.limit + 1, 0x7fff'ffffU, 0xffff'ffffU}) {
        RequestHeader header = honest;
        header.size = size;
        CHECK(peer.call(lane, 1, header).status == FAILED_TRANSACTION);
    }
    for (const auto& offsets :
         std::vector<std::vector<uint32_t>>{{honest.size}, {honest.size - 4}, {0xffff'fff0}, {2}, {0, 8}, {48, 0}}) {
        for (const uint32_t offset : offsets) peer.send({Kind::Binder, offset, 0, {peer.self, {offset + 1, 0}}});
        RequestHeader header = honest;
        header.hasObjects = true;
        CHECK(peer.call(lane, 1, header).status == FAILED_TRANSACTION);
    }
    CHECK(peer.call(lane, 1, honest).status == OK);
}

TEST_CASE_FIXTURE(Bystander, "false lengths in the oneway ring cost the peer its link") {
    RawPeer peer(context());
    REQUIRE(peer.greet());
    auto& written = *reinterpret_cast<SharedWord*>(peer.rings.data());
    SUBCASE("more than the ring holds") { written = 0x7000'0000; }
    SUBCASE("less than a header") { written = 8; }
    SUBCASE("a call longer than what was written") {
        peer.outgoing.write({kEcho, 0, 4096, 0, kRootSecret}, {});
        written = 64;
    }
    peer.send({Kind::RingOneway});
    CHECK(peer.isDropped());
}

TEST_CASE_FIXTURE(Bystander,
                  "a lane that is rewritten during the parse gives an error, or a reply that is well formed") {
    RawPeer peer(context());
    REQUIRE(peer.greet());
    Lane lane = peer.openLane(1);
    const Parcel data = someStrings();
    const RequestHeader header = RawPeer::place(lane, kEcho, data);

    // A process, so that ThreadSanitizer does not take the race, which is the point, for ours.
    const std::span<std::byte> bytes = lane.requestBytes().first(header.size);
    std::byte* page = bytes.data() - reinterpret_cast<uintptr_t>(bytes.data()) % static_cast<size_t>(::getpagesize());
    REQUIRE(::madvise(page, Lane::sizeFor(peer.other.limit, peer.self.limit), MADV_DOFORK) == 0);
    const support::Child scribbler = support::Child::fork([&] {
        for (std::minstd_rand random(2);;) {
            const size_t at = random() % bytes.size();
            auto& byte = reinterpret_cast<volatile uint8_t&>(bytes[at]);
            for (int flip = 0; flip < 64; ++flip) byte = static_cast<uint8_t>(random());
            byte = data.data()[at];
        }
        return 0;
    });

    int disturbed = 0;
    for (int turn = 0; turn < 1000 || disturbed < 20; ++turn) {
        const ReplyHeader answer = peer.call(lane, 1, header);
        REQUIRE(answer.status != TIMED_OUT);
        Parcel reply;
        REQUIRE(reply.setData(lane.replyBytes().data(), answer.size) == OK);
        if (answer.status == OK) REQUIRE(reply.read<std::vector<std::string>>());
        disturbed += answer.size != header.size || std::memcmp(reply.data(), data.data(), answer.size) != 0;
    }
}

TEST_CASE_FIXTURE(Bystander, "a guessed reference reaches nothing") {
    const Result<sp<IBinder>> held = ask<sp<IBinder>>(kShare);
    RawPeer peer(context());
    REQUIRE(peer.greet());
    Lane lane = peer.openLane(1);
    for (uint64_t guess = 1; guess < 100; ++guess) {
        RequestHeader header = RawPeer::place(lane, IBinder::PING_TRANSACTION);
        header.target = {guess, guess % 2};
        CHECK(peer.call(lane, 1, header).status == DEAD_OBJECT);
        peer.send({Kind::Acquire, 0, guess, {peer.other, header.target}});
        CHECK(peer.receive(Kind::Acquired)->message.number == 0);
    }
}

TEST_CASE_FIXTURE(Bystander, "more releases than acquires take nothing from another holder") {
    sp<IBinder> held = *ask<sp<IBinder>>(kShare);
    RawPeer peer(context());
    REQUIRE(peer.greet());
    Lane lane = peer.openLane(1);
    REQUIRE(peer.call(lane, 1, RawPeer::place(lane, kShare)).status == OK);
    const Reference shared = peer.receive(Kind::Binder)->message.reference;
    CHECK(held->remoteBinder()->countHolders() == 2U);

    for (const uint64_t count : {uint64_t{1}, uint64_t{1}, uint64_t{1000}, ~uint64_t{0}}) {
        peer.send({Kind::Release, 0, count, shared});
        peer.send({Kind::Release, 0, count, {peer.other, kRootSecret}});
    }
    REQUIRE(peer.synchronise());
    CHECK(held->pingBinder() == OK);
    CHECK(held->remoteBinder()->countHolders() == 1U);
    held = nullptr;
    CHECK(support::eventually([&] { return ask<bool>(kIsShared) == false; }));
}

TEST_CASE_FIXTURE(Bystander, "a reference that a dying peer passed on works if its owner still holds the object") {
    const auto fetchAndDie = [&](Code code) {
        std::optional<RawPeer> peer(context());
        REQUIRE(peer->greet());
        Lane lane = peer->openLane(1);
        REQUIRE(peer->call(lane, 1, RawPeer::place(lane, code)).status == OK);
        const Reference reference = peer->receive(Kind::Binder)->message.reference;
        peer.reset();
        REQUIRE(support::eventually([&] { return support::countDescriptors(victim().pid()) <= descriptors; }));
        return reference;
    };
    const Reference kept = fetchAndDie(kKept);
    CHECK(fetchAndDie(kKept) == kept);
    const Reference dropped = fetchAndDie(kShare);

    RawPeer heir(context());
    REQUIRE(heir.greet());
    heir.send({Kind::Acquire, 0, 1, kept});
    CHECK(heir.receive(Kind::Acquired)->message.number == 1);
    heir.send({Kind::Acquire, 0, 2, dropped});
    CHECK(heir.receive(Kind::Acquired)->message.number == 0);
}

TEST_CASE_FIXTURE(Bystander, "a chain token reaches its thread only while its call waits") {
    RawPeer peer(context());
    REQUIRE(peer.greet());
    Lane lane = peer.openLane(1);
    inviteCalls(peer, lane);
    const auto reachesCallingThread = [&](std::span<const Token> chain) {
        REQUIRE(peer.call(lane, 1, RawPeer::place(lane, kThread), chain).status == OK);
        return lane.replyBytes()[0] != std::byte{0};
    };

    Lane incoming = peer.acceptLane().first;
    const std::vector<Token> first = awaitRequest(incoming);
    CHECK(reachesCallingThread(first));
    CHECK(!reachesCallingThread(std::vector<Token>{{first[0].process, first[0].nonce + 1}}));
    incoming.publishReply({});

    const std::vector<Token> second = awaitRequest(incoming);
    CHECK(!reachesCallingThread(first));
    CHECK(reachesCallingThread(second));
    incoming.publishReply({});
}

TEST_CASE_FIXTURE(Bystander, "a reply with a false length, or a table that never comes, fails the call") {
    {
        RawPeer peer(context());
        REQUIRE(peer.greet());
        Lane lane = peer.openLane(1);
        inviteCalls(peer, lane);
        Lane incoming = peer.acceptLane().first;
        awaitRequest(incoming);
        incoming.publishReply({OK, 0xffff'fff0});
        awaitRequest(incoming);
        incoming.publishReply({OK, 24, true});
    }
    CHECK(support::eventually(
        [&] { return ask<std::vector<status_t>>(kOutcomes) == std::vector{FAILED_TRANSACTION, DEAD_OBJECT}; }));
}

TEST_CASE_FIXTURE(Bystander, "a peer that provokes answers and never reads loses its link at the stated cap") {
    RawPeer peer(context());
    REQUIRE(peer.greet());
    const std::vector<Message> questions(kMessagesPerPacket, {Kind::Acquire, 0, 1, {peer.other, {1, 1}}});
    const size_t cap = Switchboard::kMaxUnreadAnswers + Tables::maxParked(peer.other.limit);
    size_t sent = 0;
    while (sent < 2 * cap && peer.send(questions)) sent += questions.size();
    CHECK(sent > cap);
    CHECK(sent < cap + 50'000);  // What the two sockets hold.
    CHECK(peer.isDropped());
}

TEST_CASE_FIXTURE(Bystander, "a peer that never reads its descriptors does not stop others from getting theirs") {
    std::vector<std::unique_ptr<RawPeer>> peers;
    for (size_t link = 1; link < Links::kMaxLinksPerProcess; ++link) {  // The bystander has one too.
        RawPeer& peer = *peers.emplace_back(std::make_unique<RawPeer>(context()));
        REQUIRE(peer.greet());
        Lane lane = peer.openLane(1);
        size_t taken = 0;
        while (taken < kVictimDescriptors && peer.call(lane, 1, RawPeer::place(lane, kFile)).status == OK) ++taken;
        CHECK(taken <= Channel::kMaxUnreadDescriptors + kVictimDescriptors / 16);
    }
    CHECK(!RawPeer(context()).greet());
    const Deadline deadline(support::kPatience);
    for (int turn = 0; turn < 200; ++turn) REQUIRE(ask<ParcelFileDescriptor>(kFile));
}

TEST_CASE_FIXTURE(Bystander, "links that a process has closed leave it room for more, though they are still unread") {
    victim().stop();
    for (size_t link = 0; link < 2 * Links::kMaxLinksPerProcess; ++link) RawPeer(context()).sayHello();
    RawPeer last(context());
    last.sayHello();
    victim().resume();
    CHECK(last.receive(Kind::Welcome).has_value());
}

TEST_CASE_FIXTURE(Bystander, "tables that no call claims tie up a bounded number of descriptors and objects") {
    RawPeer peer(context());
    REQUIRE(peer.greet());
    SUBCASE("descriptors") {
        for (size_t turn = 0; turn < 2 * kVictimDescriptors; ++turn) {
            peer.send({Kind::Descriptor}, STDERR_FILENO);
            peer.send({Kind::SealOnewayCall});
            if (turn % 64 == 0) REQUIRE(peer.synchronise());
        }
        REQUIRE(peer.synchronise());
        CHECK(support::countDescriptors(victim().pid()) <= descriptors + 1 + kVictimDescriptors / 2);
        CHECK(ask<ParcelFileDescriptor>(kFile));
    }
    SUBCASE("objects") {
        std::vector<Message> entries(kMessagesPerPacket);
        for (uint64_t sent = 0; sent <= Tables::maxParked(peer.other.limit);) {
            for (Message& entry : entries) entry = {Kind::Binder, 0, 0, {peer.self, {++sent, 0}}};
            REQUIRE(peer.send(entries));
        }
        CHECK(peer.receive(Kind::Release));
    }
}

TEST_CASE_FIXTURE(Bystander, "a peer that opens too many lanes loses its link, and the mappings go") {
    const size_t before = support::countSharedMappings(victim().pid());
    RawPeer peer(context());
    REQUIRE(peer.greet());
    for (uint64_t id = 1; id <= kMaxLanes; ++id) peer.openLane(id);
    REQUIRE(peer.synchronise());
    peer.openLane(kMaxLanes + 1);
    CHECK(peer.isDropped());
    CHECK(support::eventually([&] { return support::countSharedMappings(victim().pid()) <= before; }));
}

TEST_CASE_FIXTURE(Bystander, "a peer that ignores the oneway budget loses its link") {
    RawPeer peer(context());
    REQUIRE(peer.greet());
    const std::vector<std::byte> bytes(100'000);
    size_t sent = 0;
    do {
        peer.outgoing.write({kBlock, 0, static_cast<uint32_t>(bytes.size()), 0, kRootSecret}, bytes);
        ++sent;
    } while (sent < 100 && peer.synchronise());
    CHECK(sent == OnewayRing::budgetFor(peer.other.limit) / bytes.size() + 1);
}
