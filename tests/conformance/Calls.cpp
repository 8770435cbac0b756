// Plain calls: values, errors, descriptors and shared memory.

#include <binderpp/SharedMemory.h>
#include <conformance/harness/Peer.h>

#include <pthread.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <csignal>
#include <thread>

using namespace harness;

TEST_CASE("arrays arrive intact, from empty to 900 kB") {
    const Peer peer;
    for (const size_t size : {0U, 1U, 3U, 200U, 257U, 4096U, 65'537U, 900'000U, 5U}) {
        const Bytes bytes = pattern(size, static_cast<uint32_t>(size));
        CHECK(peer->echo(bytes) == bytes);
    }
}

TEST_CASE("a string with an emoji, an inout array and an out array arrive intact") {
    const Peer peer;
    CHECK(peer->quote("smile \U0001F600") == "«smile \U0001F600»");

    std::vector<int32_t> values{1, -2, 4};
    std::vector<int32_t> filled{50, 60};
    CHECK(peer->scale(7, values, filled) == 3);  // Of the out array, only the length went there.
    CHECK(values == std::vector{7, -14, 28});
    CHECK(filled == std::vector{7, 7});
}

TEST_CASE("a service's errors arrive with their codes and messages") {
    const Peer peer;
    const Status specific = peer->raise(Status::EX_SERVICE_SPECIFIC, 42, "out of paper").error();
    CHECK(specific.serviceSpecificErrorCode() == 42);
    CHECK(specific.exceptionMessage() == "out of paper");

    const Status refused = peer->raise(Status::EX_SECURITY, 0, "not you").error();
    CHECK(refused.exceptionCode() == Status::EX_SECURITY);
    CHECK(refused.exceptionMessage() == "not you");

    CHECK(peer->raise(Status::EX_TRANSACTION_FAILED, int32_t(BAD_INDEX), "").error() == BAD_INDEX);
    CHECK(peer->raise(Status::EX_TRANSACTION_FAILED, int32_t(DEAD_OBJECT), "").error() == DEAD_OBJECT);
    CHECK_MESSAGE(peer.binder()->isBinderAlive(), "an error that a service returns is not its death");
    CHECK(peer->quote("") == "«»");
}

TEST_CASE("an unknown method and a wrong interface are refused") {
    const Peer peer;
    Parcel data;
    REQUIRE(data.writeInterfaceToken("some.IOther") == OK);
    CHECK(peer.binder()->transact(99, data) == UNKNOWN_TRANSACTION);
    CHECK(peer.binder()->transact(IBinder::FIRST_CALL_TRANSACTION, data) == BAD_TYPE);
}

TEST_CASE("an exception that escapes a handler is logged and becomes an error reply") {
    const Peer peer;
    runIn(peer, [] { captureLog(); });
    CHECK(attempt(peer, [] { throw std::runtime_error("out of cheese"); }) == UNKNOWN_ERROR);
    CHECK(attempt(peer, [] { throw 7; }) == UNKNOWN_ERROR);
    CHECK(post(peer, [] { throw std::runtime_error("out of cheese"); }) == OK);
    CHECK(eventually([&] { return runIn(peer, [] { return countLogLines("out of cheese"); }) == 2; }));
}

TEST_CASE("every object answers ping, dump, and questions about its interface, pid and extension") {
    const Peer peer;
    const sp<IBinder> binder = peer.binder();
    CHECK(binder->remoteBinder() != nullptr);
    CHECK(binder->localBinder() == nullptr);
    CHECK(binder->pingBinder() == OK);
    CHECK(binder->getInterfaceDescriptor() == IPeer::descriptor);
    CHECK(binder->getDebugPid() == peer.pid());

    const sp<IBinder> extension = must(binder->getExtension());
    REQUIRE(extension != nullptr);
    CHECK(extension != binder);
    CHECK(extension->getExtension() == nullptr);

    const UniqueFd file(::memfd_create("dump", MFD_CLOEXEC));
    char text[16] = {};
    CHECK(binder->dump(file.get(), {"-v", "all"}) == OK);
    CHECK(::pread(file.get(), text, sizeof text - 1, 0) == 7);
    CHECK(std::string(text) == "-v;all;");
}

TEST_CASE("threads that call at once each get their own replies") {
    const Peer peer;
    std::vector<std::jthread> threads;
    threads.reserve(8);
    for (uint32_t thread = 0; thread < 8; ++thread) {
        threads.emplace_back([&peer, thread] {
            for (uint32_t call = 0; call < 50; ++call) {
                const Bytes bytes = pattern(size_t{call} * 40, thread * 1000 + call);
                CHECK(peer->echo(bytes) == bytes);
            }
        });
    }
}

TEST_CASE("a reply stays intact while later calls are made, and can be sent on") {
    Peer peer;
    const auto make = [](uint32_t seed) { return pattern(5000, seed); };
    Parcel replies[3];
    for (uint32_t seed = 0; seed < 3; ++seed) {
        const uint32_t flags = seed == 1 ? IBinder::FLAG_CLEAR_BUF : 0;
        REQUIRE(Errand<std::remove_const_t<decltype(make)>>::send(peer, &replies[seed], flags, seed) == OK);
    }
    Parcel measured;
    CHECK(peer.binder()->transact(IPeer::kMeasure, replies[0], &measured) == OK);
    CHECK(measured.readInt32() == 5004);
    peer.kill();
    for (uint32_t seed = 0; seed < 3; ++seed) CHECK(replies[seed].read<Bytes>() == pattern(5000, seed));
}

TEST_CASE("a signal does not end a call") {
    static std::atomic<int> signals = 0;
    struct sigaction action{};
    action.sa_handler = [](int) { ++signals; };
    REQUIRE(::sigaction(SIGUSR1, &action, nullptr) == 0);

    const Peer peer;
    Gate gate;
    std::jthread caller([&] { CHECK(peer->waitAt(gate.entrance()).error() == OK); });
    CHECK(gate.awaitArrivals());
    CHECK(eventually([&] { return ::pthread_kill(caller.native_handle(), SIGUSR1) == 0 && signals >= 5; }));
    gate.open();
}

TEST_CASE("a descriptor travels in a call, a oneway call and a reply, and no copy stays open") {
    const Peer peer;
    Gate gate;
    const auto use = [](const ParcelFileDescriptor& file) {
        Gate::announce(file.get());
        return file;
    };
    CHECK(post(peer, use, gate.entrance()) == OK);
    {
        const ParcelFileDescriptor returned = runIn(peer, use, gate.entrance());
        CHECK(returned.get() != gate.entrance().get());
        CHECK(::fcntl(returned.get(), F_GETFD) == FD_CLOEXEC);
        Gate::announce(returned.get());
    }
    CHECK(gate.awaitArrivals(3));

    Parcel neverRead;
    REQUIRE(neverRead.write(gate.entrance()) == OK);
    CHECK(peer.binder()->transact(IPeer::kMeasure, neverRead) == OK);
    neverRead.freeData();
    CHECK(gate.awaitDesertion());
}

TEST_CASE("300 descriptors travel in one call and one reply, in order") {
    using Files = std::vector<ParcelFileDescriptor>;
    const Peer peer;
    Files files;
    for (off_t size = 0; size < 300; ++size) {
        files.emplace_back(UniqueFd(::memfd_create("numbered", MFD_CLOEXEC)));
        REQUIRE(::ftruncate(files.back().get(), size) == 0);
    }
    const Files reversed = runIn(peer, [](const Files& sent) { return Files(sent.rbegin(), sent.rend()); }, files);
    REQUIRE(reversed.size() == 300);
    off_t expected = 300;
    for (const ParcelFileDescriptor& file : reversed) CHECK(::lseek(file.get(), 0, SEEK_END) == --expected);
}

TEST_CASE("a closed descriptor fails its call alone") {
    const Peer peer;
    Parcel data;
    REQUIRE(data.writeFileDescriptor(999) == OK);
    REQUIRE(::fcntl(999, F_GETFD) < 0);
    const status_t status = peer.binder()->transact(IPeer::kMeasure, data);
    CHECK(status != OK);
    CHECK(status != DEAD_OBJECT);
    CHECK(peer.binder()->pingBinder() == OK);
}

TEST_CASE("1 GiB of shared memory passes with no copy") {
    constexpr size_t kSize = size_t{1} << 30;
    const Peer peer;
    const SharedMemory memory = must(SharedMemory::create(kSize));
    memory.writableBytes().back() = std::byte{41};
    runIn(peer, [](const SharedMemory& same) { same.writableBytes().front() = same.bytes()[kSize - 1]; }, memory);
    CHECK(memory.bytes().front() == std::byte{41});

    struct stat file{};
    REQUIRE(::fstat(memory.fd(), &file) == 0);
    CHECK_MESSAGE(file.st_blocks * 512 <= 8 << 20, "a copy would have touched every page");
}

TEST_CASE("shared memory is read-only on request, and cannot shrink under its reader") {
    const Peer peer;
    SharedMemory memory = must(SharedMemory::create(8192));
    must(memory.setReadOnly());
    memory.writableBytes()[8191] = std::byte{9};
    const auto isReadOnly = [](const SharedMemory& received) {
        return received.bytes()[8191] == std::byte{9} && !received.isWritable() && ::write(received.fd(), "x", 1) < 0 &&
               ::mmap(nullptr, 4096, PROT_WRITE, MAP_SHARED, received.fd(), 0) == MAP_FAILED;
    };
    CHECK(runIn(peer, isReadOnly, memory));
    CHECK(::ftruncate(memory.fd(), 0) < 0);

    const ParcelFileDescriptor unsealed(UniqueFd(::memfd_create("unsealed", MFD_CLOEXEC)));
    REQUIRE(::ftruncate(unsealed.get(), 8192) == 0);
    const auto readAsMemory = [](const ParcelFileDescriptor& file) {
        Parcel parcel;
        if (const status_t status = parcel.write(file); status != OK) return status;
        parcel.setDataPosition(0);
        return parcel.read<SharedMemory>().error().transactionError();
    };
    CHECK(runIn(peer, readAsMemory, unsealed) == BAD_TYPE);
}
