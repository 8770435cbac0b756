// Descriptors, scatter-gather buffers, tables that lie, and callers of another word size.

#include <doctest/doctest.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>

#include "Stage.h"

using namespace raw;

namespace {

/// Lets this process open just `spare` more descriptors while it lives.
class DescriptorLimit {
public:
    explicit DescriptorLimit(int spare) {
        getrlimit(RLIMIT_NOFILE, &saved_);
        rlimit tight{0, saved_.rlim_max};
        for (; spare > 0; ++tight.rlim_cur) spare -= fcntl(static_cast<int>(tight.rlim_cur), F_GETFD) < 0 ? 1 : 0;
        setrlimit(RLIMIT_NOFILE, &tight);
    }
    ~DescriptorLimit() { setrlimit(RLIMIT_NOFILE, &saved_); }

private:
    rlimit saved_{};
};

/// The upstream driver refuses a parent buffer at the very start of the data.
Payload prefixed() { return Payload::ofSize(8); }

int descriptorIn(const Message& message, size_t index) {
    return static_cast<int>(message.object<binder_fd_object>(index).fd);
}

}  // namespace

TEST_CASE("a descriptor is installed close-on-exec when the receiver reads, and is the receiver's") {
    const Pair pair;
    Pipe pipe;
    const size_t before = openDescriptors();
    pair.client.call(pair.service, Payload().descriptor(pipe.writeEnd()));
    CHECK(openDescriptors() == before);
    const Message call = pair.server.read().message;
    const int fd = descriptorIn(call, 0);
    CHECK(fcntl(fd, F_GETFD) == FD_CLOEXEC);
    pair.answer(call);
    REQUIRE(write(fd, "", 1) == 1);
    pipe.await();
    close(fd);
    CHECK(pipe.closeAndSeeEnd());
}

TEST_CASE("descriptors need the consent of the object, or of the caller") {
    const Pair pair;
    const Payload payload = Payload().descriptor(STDIN_FILENO);
    CHECK(pair.client.oneway(connect(pair.client, pair.server, 0x2000, 0), payload).trace == "NOOP FAILED");
    CHECK(pair.client.lastError().param == -EPERM);
    pair.deliver({}, 0);
    pair.server.reply(payload);
    CHECK(pair.client.read().trace == "NOOP COMPLETE FAILED");
}

TEST_CASE("descriptors arrive all or none") {
    const Pair pair;
    Pipe pipe;
    const Payload two = Payload().descriptor(pipe.writeEnd()).descriptor(pipe.writeEnd());
    const size_t before = openDescriptors();
    {
        const DescriptorLimit limit(1);
        SUBCASE("in a call") {
            pair.client.call(pair.service, two);
            CHECK_FALSE(pair.server.read().has(BR_TRANSACTION));
        }
        SUBCASE("in a reply") {
            pair.deliver();
            pair.server.reply(two);
        }
        CHECK(pair.client.read().trace == "NOOP COMPLETE FAILED");
    }
    CHECK(openDescriptors() == before);
    CHECK(pipe.closeAndSeeEnd());
}

TEST_CASE("a call that fails or is never read holds no file") {
    Pair pair;
    Pipe pipe;
    CHECK(pair.refusal(Payload().descriptor(pipe.writeEnd()).descriptor(-1)) == EBADF);
    pair.client.oneway(pair.service, Payload().descriptor(pipe.writeEnd()));
    pair.client.oneway(pair.service, Payload().descriptor(pipe.writeEnd()));
    pair.server.close();
    CHECK(pipe.closeAndSeeEnd());
}

TEST_CASE("a failed call releases what it had translated, and nothing else") {
    const Pair pair;
    pair.client.acknowledge(pair.client.oneway(pair.service, Payload().local(10)));
    const uint32_t held = pair.server.keep(pair.server.read().message);
    CHECK(pair.refusal(Payload().local(20).local(10).handle(99).handle(held)) == EINVAL);
    CHECK(pair.client.read().error == EAGAIN);
    pair.server.command(BC_RELEASE, held);
    CHECK(pair.client.read().trace == "NOOP RELEASE DECREFS");
}

TEST_CASE("a tree of buffers arrives with its pointers mended") {
    const Pair pair;
    const char leaf[] = "leaf";
    const std::string large(3 * kPage + 1, 'L');
    const binder_uintptr_t branch[] = {7, address(leaf)};
    const binder_uintptr_t root[] = {address(branch), 8, address(large.data()), 9};
    const Message call = pair.deliver(prefixed()
                                          .buffer(root, sizeof root)
                                          .childBuffer(branch, sizeof branch, 0, 0)
                                          .childBuffer(leaf, sizeof leaf, 1, 8)
                                          .childBuffer(large.data(), large.size(), 0, 16));
    const auto at = [&](size_t index) { return call.object<binder_buffer_object>(index).buffer; };
    const auto word = [&](size_t index, size_t slot) { return load<binder_uintptr_t>(at(index) + 8 * slot); };
    CHECK(word(0, 0) == at(1));
    CHECK(word(0, 1) == 8);
    CHECK(word(0, 2) == at(3));
    CHECK(word(0, 3) == 9);
    CHECK(word(1, 0) == 7);
    CHECK(word(1, 1) == at(2));
    CHECK(std::string(reinterpret_cast<const char*>(at(2))) == "leaf");
    CHECK((std::string_view(reinterpret_cast<const char*>(at(3)), large.size()) == large));
    const Message reply = pair.answer(call, Payload().buffer(leaf, sizeof leaf));
    CHECK(load<char>(reply.object<binder_buffer_object>(0).buffer + 3) == 'f');
}

TEST_CASE("a parent buffer may open the data") {
    const binder_uintptr_t word = 0;
    CHECK(Pair().refusal(Payload().buffer(&word, 8).childBuffer(&word, 8, 0, 0)) == (onUpstream() ? EINVAL : 0));
}

TEST_CASE("an array of descriptors is closed when its buffer is freed") {
    const Pair pair;
    Pipe pipe;
    const int words[] = {11, pipe.writeEnd(), pipe.writeEnd(), 12};
    const size_t before = openDescriptors();
    const Message call = pair.deliver(prefixed().buffer(words, sizeof words).descriptorArray(2, 0, 4));
    const binder_uintptr_t array = call.object<binder_buffer_object>(0).buffer;
    CHECK(load<int>(array) == 11);
    CHECK(load<int>(array + 12) == 12);
    CHECK(openDescriptors() == before + 2);
    REQUIRE(write(load<int>(array + 8), "", 1) == 1);
    pipe.await();
    pair.answer(call);
    CHECK(openDescriptors() == before);
    CHECK(pipe.closeAndSeeEnd());
}

TEST_CASE("an empty array of descriptors disturbs nothing") {
    const Pair pair;
    const int words[] = {11, 12};
    const Message call = pair.deliver(prefixed().buffer(words, sizeof words).descriptorArray(0, 0, 0));
    CHECK(load<int>(call.object<binder_buffer_object>(0).buffer) == 11);
    pair.answer(call);
}

TEST_CASE("freeing an array is safe when one of its numbers now names the device") {
    const Pair pair;
    const int words[] = {STDIN_FILENO, 0};
    const Message call = pair.deliver(prefixed().buffer(words, sizeof words).descriptorArray(1, 0, 0));
    const int fd = load<int>(call.object<binder_buffer_object>(0).buffer);
    REQUIRE(dup2(pair.server.fd(), fd) == fd);
    pair.server.free(call);
    CHECK((close(fd) == 0) == !onUpstream());
    CHECK(pair.server.reply().has(BR_TRANSACTION_COMPLETE));
}

TEST_CASE("a table that lies is refused") {
    const Pair pair;
    const binder_uintptr_t words[4]{};
    const auto withOffsets = [](std::vector<binder_size_t> offsets) {
        return Payload{Payload().local(10).local(20).data, std::move(offsets)};
    };
    const auto root = [&] { return prefixed().buffer(words, sizeof words); };
    const auto withRoom = [&](binder_size_t room) { return Payload{root().data, {8}, room}; };
    const std::pair<std::string, Payload> lies[] = {
        {"a misaligned offset", withOffsets({2})},
        {"an offset past the data", withOffsets({48})},
        {"an object that is cut short", {Payload().local(10).data.substr(0, 20), {0}}},
        {"an unknown type", Payload().local(10, 0x1234)},
        {"too little room for the buffers", withRoom(24)},
        {"misaligned room for the buffers", withRoom(36)},
        {"a buffer that is its own parent", prefixed().childBuffer(words, 8, 0, 0)},
        {"a parent past the table", root().childBuffer(words, 8, 2, 0)},
        {"a parent that is no buffer", prefixed().local(10).childBuffer(words, 8, 0, 0)},
        {"a pointer past its parent", root().childBuffer(words, 8, 0, 25)},
        {"pointers that overlap", root().childBuffer(words, 8, 0, 8).childBuffer(words, 8, 0, 12)},
        {"pointers out of order", root().childBuffer(words, 8, 0, 8).childBuffer(words, 8, 0, 0)},
        {"a parent that is finished", root().buffer(words, 8).childBuffer(words, 8, 0, 0)},
        {"an array with no parent", Payload().descriptorArray(1, 0, 0)},
        {"an array past its parent", root().descriptorArray(8, 0, 4)},
        {"an array whose size wraps", root().descriptorArray(1ULL << 62, 0, 0)},
        {"a misaligned array", root().descriptorArray(1, 0, 2)},
    };
    for (const auto& lie : lies) {
        INFO(lie.first);
        CHECK(pair.refusal(lie.second, TF_ONE_WAY) == EINVAL);
    }
    for (const Payload& disordered : {withOffsets({24, 0}), withOffsets({0, 0}), withOffsets({~binder_size_t{3}})}) {
        CHECK(pair.refusal(disordered, TF_ONE_WAY) == (onUpstream() ? EFAULT : EINVAL));
    }
    CHECK(pair.deliver(Payload::ofSize(128 * kKiB)).data_size == 128 * kKiB);
}

TEST_CASE("a 32-bit program calls and is called") {
    const Pair pair;
    Child caller([] { require(execlp("driver-caller32", "driver-caller32", nullptr) == 0, "it is on the path"); });
    const Message call = pair.server.awaitMessage().message;
    CHECK(call.sender_pid == caller.pid());
    CHECK(load<uint32_t>(call.object<binder_buffer_object>(2).buffer) == 4);
    CHECK(close(descriptorIn(call, 1)) == 0);
    pair.server.call(call.object(0).handle, {"ping"});
    CHECK((pair.server.awaitMessage().message.bytes() == "ping"));
    pair.server.reply({"done"});
    CHECK(caller.wait() == 0);
}
