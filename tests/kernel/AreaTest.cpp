// The receive area: how it is mapped, how much fits, and what is left in it.

#include <doctest/doctest.h>
#include <sys/mman.h>

#include <cerrno>
#include <csignal>

#include "Stage.h"

using namespace raw;

namespace {

int mapError(const Endpoint& endpoint, int protection) {
    void* area = mmap(nullptr, kPage, protection, MAP_PRIVATE, endpoint.fd(), 0);
    if (area == MAP_FAILED) return errno;
    munmap(area, kPage);
    return 0;
}

int touchInChild(const std::function<const char*()>& where) {
    return Child([&] { [[maybe_unused]] const char byte = *static_cast<const volatile char*>(where()); }).wait();
}

}  // namespace

TEST_CASE("the area can never be written") {
    CHECK(mapError(Endpoint({.areaSize = 0}), PROT_READ | PROT_WRITE) == EPERM);
    const Endpoint endpoint;
    CHECK(mprotect(endpoint.area(), kPage, PROT_READ | PROT_WRITE) == -1);
    CHECK(errno == EACCES);
}

TEST_CASE("the area is mapped once, even after munmap") {
    Endpoint endpoint;
    CHECK(mapError(endpoint, PROT_READ) == EBUSY);
    endpoint.unmap();
    CHECK(mapError(endpoint, PROT_READ) == EBUSY);
}

TEST_CASE("only the opener maps the area") {
    const Endpoint endpoint({.areaSize = 0});
    CHECK(Child([&] { require(mapError(endpoint, PROT_READ) == EINVAL, "mmap fails"); }).wait() == 0);
    CHECK(mapError(endpoint, PROT_READ) == 0);
}

TEST_CASE("a child does not inherit the area") {
    const Endpoint endpoint;
    CHECK(touchInChild([&] { return endpoint.area(); }) == -SIGSEGV);
}

TEST_CASE("an unused page raises SIGBUS") {
    CHECK(touchInChild([] { return (new Endpoint)->area() + 8 * kPage; }) == -SIGBUS);
}

TEST_CASE("one call may fill 4 MiB of a larger mapping, and no more") {
    const Pair pair({.areaSize = 8 * kMiB});
    CHECK(pair.refusal(Payload::ofSize(4 * kMiB + 1)) == ENOSPC);
    Payload payload = Payload::ofSize(4 * kMiB);
    for (size_t i = 0; i < payload.data.size(); i += 509) payload.data[i] = static_cast<char>(i);
    CHECK((pair.deliver(payload).bytes() == payload.data));
}

TEST_CASE("each part of a message is rounded up to 8 bytes, and an empty one takes 8") {
    const Pair pair;
    const Message empty = pair.deliver();
    pair.server.reply();
    pair.client.read();
    Payload payload = Payload().buffer("abc", 3);
    payload.data += 'x';
    const Message message = pair.deliver(payload);
    CHECK(message.data.ptr.buffer == empty.data.ptr.buffer + 8);
    CHECK(message.data.ptr.offsets == message.data.ptr.buffer + 48);
    CHECK(message.object<binder_buffer_object>(0).buffer == message.data.ptr.offsets + 8);
}

TEST_CASE("freed neighbours merge, in whatever order they are freed") {
    const Pair pair;
    std::vector<Message> held;
    for (int i = 0; i < 64; ++i) {
        held.push_back(pair.deliver(Payload::ofSize(2 * kKiB)));
        pair.server.reply();
        pair.client.free(pair.client.read().message);
    }
    CHECK(pair.refusal({}) == ENOSPC);
    for (size_t i = 0; i < 63; ++i) pair.server.free(held[i * 37 % 64]);
    CHECK(pair.refusal(Payload::ofSize(126 * kKiB)) == ENOSPC);
    pair.server.free(held[63 * 37 % 64]);
    CHECK(pair.deliver(Payload::ofSize(128 * kKiB)).data_size == 128 * kKiB);
}

TEST_CASE("oneway calls may hold half of the area") {
    const Pair pair;
    CHECK(pair.refusal(Payload::ofSize(64 * kKiB + 1), TF_ONE_WAY) == ENOSPC);
    CHECK(pair.client.oneway(pair.service, Payload::ofSize(64 * kKiB)).trace == "NOOP COMPLETE");
    const Message held = pair.server.read().message;
    CHECK(pair.refusal({}, TF_ONE_WAY) == ENOSPC);
    pair.answer(pair.deliver(Payload::ofSize(64 * kKiB)));
    pair.server.free(held);
    CHECK(pair.client.oneway(pair.service).trace == "NOOP COMPLETE");
}

TEST_CASE("empty oneway calls count against that half") {
    const Pair pair({.areaSize = kPage});
    size_t sent = 0;
    while (sent < kPage && pair.refusal({}, TF_ONE_WAY) == 0) ++sent;
    CHECK(sent == kPage / 2 / 8);
}

TEST_CASE("a sender that asked is warned of its oneway spam, once") {
    const Pair pair;
    uint32_t enable = 1;
    SUBCASE("not asked") { enable = 0; }
    SUBCASE("asked") {}
    REQUIRE(pair.client.control(BINDER_ENABLE_ONEWAY_SPAM_DETECTION, &enable) == 0);
    std::string warnedAt;
    for (int sent = 1; sent <= 64; ++sent) {
        const Exchange result = pair.client.oneway(pair.service, Payload::ofSize(kKiB));
        if (result.trace != "NOOP COMPLETE") warnedAt += std::to_string(sent) + " " + result.trace;
    }
    CHECK(warnedAt == (enable != 0 ? "52 NOOP SPAM" : ""));
}

TEST_CASE("a buffer is cleared when it is freed, if the sender asks") {
    const Pair pair;
    const Message neighbour = pair.deliver({"keeps the page in use"});
    pair.server.reply();
    pair.client.read();
    const Message secret = pair.deliver({"secret"}, TF_CLEAR_BUF);
    CHECK((secret.bytes() == "secret"));
    pair.answer(secret);
    CHECK((secret.bytes() == std::string(6, '\0')));
    CHECK((neighbour.bytes() == "keeps the page in use"));
}

TEST_CASE("a bad free is skipped") {
    const Pair pair;
    const Message first = pair.deliver(Payload::ofSize(64), TF_ONE_WAY);
    pair.client.call(pair.service, {"unread"}, TF_ONE_WAY);
    const binder_uintptr_t start = first.data.ptr.buffer;
    for (const binder_uintptr_t bad : {binder_uintptr_t{0}, start + 8, start + 64, start + (1ULL << 32)}) {
        pair.server.command(BC_FREE_BUFFER, bad);
    }
    CHECK(pair.server.read().error == EAGAIN);
    pair.server.free(first);
    pair.server.free(first);
    CHECK((pair.server.read().message.bytes() == "unread"));
}

TEST_CASE("a process that has unmapped its area is dead to callers") {
    Pair pair;
    pair.server.unmap();
    CHECK(pair.client.oneway(pair.service).trace == "NOOP DEAD");
    CHECK(pair.client.lastError().param == -ESRCH);
}
