// The lowest floor: pointers, statuses, results, descriptors, shared memory, the log and deadlines.

#include <binderpp/Deadline.h>
#include <binderpp/RefBase.h>
#include <binderpp/SharedMemory.h>
#include <support/Check.h>
#include <support/Usage.h>

#include <sys/mman.h>
#include <latch>
#include <set>
#include <thread>
#include <unordered_set>

using namespace binderpp;
using namespace support;
using namespace std::chrono_literals;

namespace {

struct Traced : virtual RefBase {
    explicit Traced(std::string& log) : events(log) { events += "made "; }
    ~Traced() override { events += "destroyed"; }
    void onFirstRef() override { events += "first "; }
    void onLastStrongRef() override { events += sp<Traced>::fromExisting(this) ? "revived " : "last "; }
    std::string& events;
};

struct Left : virtual RefBase {};
struct Right : virtual RefBase {};
struct Both : Left, Right {};

static_assert(!std::constructible_from<sp<Left>, Left*> && !std::constructible_from<wp<Left>, Left*>);
static_assert(std::convertible_to<sp<Both>, sp<const Left>> && !std::convertible_to<sp<Left>, sp<Both>>);
static_assert(!std::constructible_from<int, status_t> && !std::constructible_from<bool, status_t>);
static_assert(!std::convertible_to<Result<int>, bool> && !std::copy_constructible<UniqueFd>);

bool isOpen(int fd) { return ::fcntl(fd, F_GETFD) >= 0; }

}  // namespace

TEST_CASE("an object lives from make to its last sp, and its hooks run once") {
    std::string events;
    sp<Traced> first = sp<Traced>::make(events);
    const wp<Traced> weak = first;
    sp<RefBase> second = first;
    CHECK(first->getStrongCount() == 2);
    first = sp<Traced>::fromExisting(first.get());
    first.clear();
    CHECK(weak.promote() == second);
    CHECK(events == "made first ");
    second = nullptr;
    CHECK(events == "made first last destroyed");
    CHECK(weak.promote() == nullptr);
}

TEST_CASE("pointers compare and hash by object, whatever their types, and a wp keeps its identity") {
    sp<Both> both = sp<Both>::make();
    const sp<Left> other = sp<Left>::make();
    CHECK(sp<Left>(both) == sp<Right>(both));
    CHECK(both != other);
    CHECK((both < other) != (other < both));
    CHECK(std::hash<sp<Left>>()(both) == std::hash<sp<Right>>()(both));
    CHECK(sp<Both>::cast(sp<Right>(both)).get() == both.get());

    const wp<Both> weak = both;
    const std::unordered_set<wp<Left>> hashed{both, other, both};
    const std::set<wp<Right>> ordered{both};
    both.clear();
    CHECK(hashed.size() == 2);
    CHECK(hashed.contains(weak));
    CHECK(ordered.contains(weak));
    CHECK(wp<Right>(weak).promote() == nullptr);
}

TEST_CASE("a constructor may hand out this, and one that throws leaves no wp to promote") {
    struct Eager : RefBase {
        Eager(wp<Eager>& weak, bool fails) {
            weak = sp<Eager>::fromExisting(this);
            if (fails) throw std::runtime_error("no");
        }
    };
    wp<Eager> weak;
    const sp<Eager> made = sp<Eager>::make(weak, false);
    CHECK(weak.promote() == made);
    CHECK_THROWS(static_cast<void>(sp<Eager>::make(weak, true)));
    CHECK(weak.promote() == nullptr);
}

TEST_CASE("threads that promote while the last sp goes see a living object or none") {
    struct Counted : RefBase {
        explicit Counted(std::atomic<int>& counter) : ends(counter) {}
        ~Counted() override { ++ends; }
        std::atomic<int>& ends;
    };
    for (int round = 0; round < 100; ++round) {
        std::atomic<int> ends = 0;
        std::latch started(3);
        sp<Counted> object = sp<Counted>::make(ends);
        const auto promote = [&, weak = wp<Counted>(object)] {
            started.arrive_and_wait();
            for (int attempt = 0; attempt < 200; ++attempt) {
                if (const sp<Counted> strong = weak.promote(); strong && strong->ends != 0) ends += 100;
            }
        };
        {
            const std::jthread threads[] = {std::jthread(promote), std::jthread(promote)};
            started.arrive_and_wait();
            object.clear();
        }
        REQUIRE(ends == 1);
    }
}

TEST_CASE("status_t has Android's values") {
    const std::pair<status_t, uint32_t> values[] = {
        {OK, 0},
        {PERMISSION_DENIED, -1U},
        {NAME_NOT_FOUND, -2U},
        {WOULD_BLOCK, -11U},
        {NO_MEMORY, -12U},
        {ALREADY_EXISTS, -17U},
        {NO_INIT, -19U},
        {BAD_VALUE, -22U},
        {DEAD_OBJECT, -32U},
        {INVALID_OPERATION, -38U},
        {NOT_ENOUGH_DATA, -61U},
        {UNKNOWN_TRANSACTION, -74U},
        {BAD_INDEX, -75U},
        {TIMED_OUT, -110U},
        {UNKNOWN_ERROR, 0x8000'0000},
        {BAD_TYPE, 0x8000'0001},
        {FAILED_TRANSACTION, 0x8000'0002},
        {FDS_NOT_ALLOWED, 0x8000'0007},
        {UNEXPECTED_NULL, 0x8000'0008},
    };
    for (const auto& [status, value] : values) CHECK(static_cast<uint32_t>(status) == value);
}

TEST_CASE("a Status has Android's accessors, and prints its cause and remedy") {
    CHECK(Status(OK).isOk());
    const Status dead = DEAD_OBJECT;
    CHECK(dead.exceptionCode() == Status::EX_TRANSACTION_FAILED);
    CHECK(dead.transactionError() == DEAD_OBJECT);
    CHECK(dead.serviceSpecificErrorCode() == 0);
    CHECK(fmt::format("{}", dead) == "the object's process has ended: look the service up again (DEAD_OBJECT)");

    const Status specific = Status::fromServiceSpecificError(-32, "jam");
    CHECK(specific.transactionError() == OK);
    CHECK(specific != dead);
    CHECK(fmt::format("{}", specific) == "jam (service-specific error -32)");
    CHECK(fmt::format("{}", Status::fromExceptionCode(Status::EX_ILLEGAL_STATE)) == "illegal state");
    CHECK(Status::fromStatusT(DEAD_OBJECT, "in other words") == dead);
    CHECK(fmt::format("{:>10}|{}", BAD_TYPE, status_t{-999}) == "  BAD_TYPE|status -999");
}

TEST_CASE("doctest prints a Status with no adapter") {
    CHECK(doctest::toString(Status::fromExceptionCode(Status::EX_ILLEGAL_STATE)) == "illegal state");
}

TEST_CASE("a Result holds a value or an error, and with no value is never a success") {
    const Result<int> value = -22;
    const Result<int> error = BAD_VALUE;
    CHECK(*value == -22);
    CHECK(value.error().isOk());
    CHECK_FALSE(error.has_value());
    CHECK(error != value);
    CHECK(error.value_or(5) == 5);
    CHECK(Result<int>(OK).error() == UNKNOWN_ERROR);
    CHECK(Result<bool>(false).has_value());
    CHECK(Result<bool>(Result<int>(0)) == false);
    CHECK(Result<bool>(error).error() == BAD_VALUE);
    const std::optional<int> null;
    CHECK((Result<std::optional<int>>(null) == null));
    CHECK((null != Result<std::optional<int>>(BAD_VALUE)));
    CHECK(Result<void>().has_value());
    CHECK(Result<void>(OK).has_value());
    CHECK(Result<void>(TIMED_OUT).error() == TIMED_OUT);
}

TEST_CASE("Results chain, also with values that only move") {
    const auto halve = [](int n) { return n % 2 == 0 ? Result<int>(n / 2) : BAD_VALUE; };
    CHECK(halve(8).and_then(halve).transform([](int n) { return n + 1; }) == 3);
    CHECK(halve(6).and_then(halve).and_then(halve).error() == BAD_VALUE);
    CHECK(halve(1).or_else([](const Status&) { return 0; }) == 0);
    CHECK(Result<void>(NO_INIT).and_then([&] { return halve(2); }).error() == NO_INIT);
    CHECK(Result<std::unique_ptr<int>>(std::make_unique<int>(4)).transform([](auto owned) { return *owned; }) == 4);
}

TEST_CASE("a UniqueFd closes its descriptor once, and leaves errno alone") {
    UniqueFd first = must(UniqueFd::duplicate(STDERR_FILENO));
    const int fd = first.get();
    CHECK(::fcntl(fd, F_GETFD) == FD_CLOEXEC);
    UniqueFd second = std::move(first);
    first = UniqueFd(second.release());
    CHECK_FALSE(second);
    CHECK(isOpen(fd));
    first.reset();
    CHECK_FALSE(isOpen(fd));

    errno = EDOM;
    UniqueFd(fd).reset();
    CHECK(errno == EDOM);
    CHECK(contains(toString(UniqueFd::duplicate(-1).error()), "cannot duplicate"));
}

TEST_CASE("SharedMemory is zeros that nobody can resize, and ends with its last copy") {
    const size_t descriptors = countDescriptors();
    const size_t mappings = countSharedMappings();
    SharedMemory memory = must(SharedMemory::create(5000));
    SharedMemory copy = memory;
    CHECK(memory.size() == 5000);
    CHECK(std::ranges::count(memory.bytes(), std::byte{0}) == 5000);
    CHECK(::ftruncate(memory.fd(), 4999) < 0);
    CHECK(::ftruncate(memory.fd(), 5001) < 0);

    memory = {};
    CHECK(countSharedMappings() == mappings + 1);
    copy = {};
    CHECK(countSharedMappings() == mappings);
    CHECK(countDescriptors() == descriptors);
    CHECK(must(SharedMemory::create(0)).bytes().empty());
    CHECK(SharedMemory::create(SIZE_MAX).error() == BAD_VALUE);
}

TEST_CASE("read-only SharedMemory cannot be made writable again, and what could shrink is refused") {
    SharedMemory memory = must(SharedMemory::create(4096));
    must(memory.setReadOnly());
    const SharedMemory reader = must(UniqueFd::duplicate(memory.fd()).and_then(SharedMemory::fromFd));
    memory.writableBytes()[1] = std::byte{7};
    CHECK(reader.bytes()[1] == std::byte{7});
    CHECK(reader.writableBytes().empty());
    CHECK(::mprotect(const_cast<std::byte*>(reader.bytes().data()), 4096, PROT_READ | PROT_WRITE) < 0);

    CHECK(SharedMemory::fromFd(UniqueFd(::memfd_create("loose", MFD_ALLOW_SEALING))).error() == BAD_TYPE);
    CHECK(SharedMemory::fromFd(UniqueFd(::open("/dev/zero", O_RDWR))).error() == BAD_TYPE);
    CHECK(SharedMemory::fromFd(UniqueFd()).error() == BAD_TYPE);
}

TEST_CASE("the log goes to the program's sink") {
    static std::string seen;
    const LogSink sink = [](LogLevel level, std::string_view line) {
        seen += fmt::format("{} {};", level == LogLevel::Warning, line);
    };
    CHECK((setLogSink(sink) == nullptr));
    detail::log(LogLevel::Warning, "{} left", 3);
    CHECK((setLogSink(nullptr) == sink));
    CHECK(seen == "true 3 left;");
}

TEST_CASE("an inner Deadline can shorten an outer one, but not extend it") {
    const auto under = [](auto limit) {
        const Deadline inner{limit};
        return Deadline::current();
    };
    const auto soon = std::chrono::steady_clock::now() + 1h;
    {
        const Deadline outer{soon};
        CHECK(under(2h) == soon);
        CHECK(under(-1s).value() < soon);
        CHECK(Deadline::current() == soon);
    }
    CHECK_FALSE(Deadline::current().has_value());
    CHECK_FALSE(under(std::chrono::hours::max()).has_value());
}
