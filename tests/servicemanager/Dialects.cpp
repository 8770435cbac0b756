// The bytes of each dialect of Android, frozen. Nothing here takes a number from the library's own table.

#include "Scene.h"

#include <binderpp/detail/manager/ManagerProxy.h>
#include <support/Hex.h>

using namespace scene;
using support::hex;

namespace {

struct Frozen {
    const char* name;
    const char* detected;  // 14 and 15r1 cannot be told apart, and need not be.
    uint32_t get2, check, add, list, subscribe, isDeclared, viaApex, updatable, connection, tryUnregister, last;
    const char* systemWord;
    const char* absent;  // The reply of `check` for a name that is not registered.
};

#define NULL_BINDER(flags, word) "852a6273 " flags " 00000000 00000000 00000000 00000000 " word
#define PLAIN_NULL NULL_BINDER("13000000", "00000000")
constexpr const char* kAbsentParcelable = "00000000 01000000 00000000 01000000 24000000 " PLAIN_NULL " 00000000";

constexpr Frozen kFrozen[] = {
    {"11", "11", 0, 2, 3, 4, 5, 7, 0, 0, 0, 9, 9, "0c000000", "00000000 " NULL_BINDER("13010000", "00000000")},
    {"12", "12", 0, 2, 3, 4, 5, 7, 9, 0, 0, 11, 12, "0100000c", "00000000 " NULL_BINDER("13010000", "01000000")},
    {"13", "13", 0, 2, 3, 4, 5, 7, 9, 0, 10, 12, 13, "0c000000", "00000000 " PLAIN_NULL},
    {"14", "15r1", 0, 2, 3, 4, 5, 7, 9, 10, 11, 13, 14, "0c000000", "00000000 " PLAIN_NULL},
    {"15r1", "15r1", 0, 2, 3, 4, 5, 7, 9, 10, 11, 13, 14, "0c000000", "00000000 " PLAIN_NULL},
    {"15r10", "15r10", 2, 3, 4, 5, 6, 8, 10, 11, 12, 14, 15, "0c000000", "00000000 01000000 00000000 " PLAIN_NULL},
    {"15r26", "15r26", 2, 3, 4, 5, 6, 8, 10, 11, 12, 14, 15, "0c000000", kAbsentParcelable},
    {"16", "16", 2, 3, 5, 6, 7, 9, 11, 12, 13, 15, 17, "0c000000", "00000000 " PLAIN_NULL},
};

constexpr uint32_t kSystemTag = 0x53595354;
constexpr uint32_t kVendorTag = 0x564e4452;

/// The manager's reply to a request that is written word by word, or the status in its place.
template <class... Args>
std::string ask(uint32_t tag, uint32_t code, const Args&... args) {
    Parcel data;
    Parcel reply;
    for (const uint32_t word : {0x8000'0000U, 0xffff'ffffU, tag}) REQUIRE(data.writeUint32(word) == OK);
    REQUIRE(data.write("android.os.IServiceManager") == OK);
    REQUIRE(((data.write(args) == OK) && ...));
    const status_t status = ProcessState::self()->getContextObject()->transact(code, data, &reply);
    return status == OK ? hex(reply) : toString(status);
}

std::string detectedDialect() {
    return std::string((*detail::ManagerProxy::open(ProcessState::self()->getContextObject()))->dialect.name);
}

}  // namespace

TEST_SUITE_BEGIN("dialects");

TEST_CASE("the manager answers with the codes and the bytes of each dialect") {
    Stage stage;
    for (const Frozen& frozen : kFrozen) {
        INFO("Android ", std::string(frozen.name));
        stage.startManager({"--android", frozen.name});
        act([&] {
            CHECK(ask(kSystemTag, frozen.check, "absent") == frozen.absent);
            CHECK(ask(kSystemTag, 1, "manager").ends_with(frozen.systemWord));
            CHECK(ask(kSystemTag, frozen.list, 15) == "00000000 01000000 07000000 6d006100 6e006100 67006500 72000000");
            CHECK(ask(kSystemTag, frozen.isDeclared, "a") == "00000000 00000000");
            if (frozen.viaApex) CHECK(ask(kSystemTag, frozen.viaApex, "a") == "00000000 ffffffff");
            if (frozen.updatable) CHECK(ask(kSystemTag, frozen.updatable, "a") == "00000000 00000000");
            if (frozen.connection) CHECK(ask(kSystemTag, frozen.connection, "a") == "00000000 00000000");
            CHECK(ask(kSystemTag, frozen.last) != "UNKNOWN_TRANSACTION");
            CHECK(ask(kSystemTag, frozen.last + 1) == "UNKNOWN_TRANSACTION");
            CHECK(ask(kVendorTag, frozen.check, "absent") == "BAD_TYPE");

            const bool newest = frozen.last == 17;
            if (frozen.get2) CHECK(ask(kSystemTag, 2, "absent") == (newest ? kAbsentParcelable : frozen.absent));
            if (!newest) return;
            struct Who {
                std::string sid;
                int32_t pid, uid;
            };
            CHECK(ask(kSystemTag, 4, "absent") == kAbsentParcelable);
            CHECK(ask(kSystemTag, 17, Who{"", 1, 61'001}, "a", "find") == "00000000 01000000");
            CHECK(ask(kSystemTag, 17, Who{"", 1, 61'001}, "a", "add") == "00000000 00000000");
        });
    }
}

TEST_CASE("the client finds each dialect and partition with no setting, and uses it") {
    Stage stage;
    for (const Frozen& frozen : kFrozen) {
        for (const bool vendor : {false, true}) {
            INFO("Android ", std::string(frozen.name), vendor ? " vendor" : " system");
            std::vector<std::string> arguments{"--android", frozen.name};
            if (vendor) arguments.emplace_back("--vendor");
            stage.startManager(arguments);
            const Actor server = serve("theirs");
            act([&] {
                CHECK(serverOf("theirs") == server.child.pid());
                CHECK(detectedDialect() == frozen.detected);
                CHECK(manager().getService("theirs")->getStability() ==
                      (vendor ? Stability::Vendor : Stability::System));
                CHECK(!manager().checkService("absent"));
                CHECK(manager().listServices()->size() == 2);
                CHECK(manager().getServiceDebugInfo().has_value() == (frozen.last > 9));

                const auto counter = sp<Counter>::make();
                const sp<IBinder> mine = token();
                CHECK(manager().registerForNotifications("mine", counter).error() == OK);
                CHECK(manager().addService("mine", mine).error() == OK);
                CHECK(counter->reaches(1));
                CHECK(manager().tryUnregisterService("mine", mine).error() == OK);

                // The three that carry a binder, by their frozen codes.
                const uint32_t tag = vendor ? kVendorTag : kSystemTag;
                CHECK(ask(tag, frozen.add, "raw", mine, false, 8) == "00000000");
                CHECK(ask(tag, frozen.subscribe, "raw", sp<IBinder>(counter)) == "00000000");
                CHECK(counter->reaches(2));
                CHECK(ask(tag, frozen.tryUnregister, "raw", mine) == "00000000");
            });
        }
    }
}

TEST_CASE("the probes run no method but a look-up of the manager, and BINDERPP_ANDROID replaces them") {
    /// Refuses a request without a token as Android 12's manager does, and notes the others.
    struct Recorder : BBinder {
        status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t /*flags*/) override {
            if (code > 12) return UNKNOWN_TRANSACTION;
            if (data.enforceInterface("android.os.IServiceManager") != OK) return BAD_TYPE;
            const std::string arguments = hex(data, data.dataPosition());
            // The object in the middle of addService's request differs from run to run.
            calls.push_back(
                fmt::format("{}: {}", code, code == 3 ? arguments.substr(arguments.size() - 26) : arguments));
            return reply->writeNoException();
        }
        std::vector<std::string> calls;
    };
    const Stage stage;
    act([] {
        const auto recorder = sp<Recorder>::make();
        REQUIRE(eventually([&] { return ProcessState::self()->becomeContextManager(recorder).has_value(); }));
        CHECK(manager().addService("a", token()).error() == OK);
        REQUIRE(recorder->calls.size() >= 2);
        CHECK(recorder->calls[0] == "2: 07000000 6d006100 6e006100 67006500 72000000");
        CHECK(recorder->calls[1] == "3: 0100000c 00000000 08000000");

        ::setenv("BINDERPP_ANDROID", "11", 1);
        CHECK(detectedDialect() == "11");
    });
}

TEST_SUITE_END();
