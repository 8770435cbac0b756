// Freezes the wire format. The expected bytes are those that Android 15's libbinder wrote for the same values.

#include "Parcels.h"

#include <binderpp/Method.h>

using namespace unit;

namespace {

/// The values must give these bytes, and come back from them.
template <class... Values>
void checkBytes(const std::string& expected, const Values&... values) {
    CAPTURE(expected);
    const Parcel parcel = parcelOf(values...);
    CHECK(hex(parcel) == expected);
    CHECK(((parcel.read<Values>() == values) && ...));
    CHECK(parcel.dataAvail() == 0);
}

std::string hexOfStatus(const Status& status) {
    Parcel parcel;
    REQUIRE(parcel.writeStatus(status) == OK);
    parcel.setDataPosition(0);
    const Status back = parcel.readStatus();
    CHECK(back == status);
    CHECK(back.exceptionMessage() == status.exceptionMessage());
    return hex(parcel);
}

enum class Small : int8_t { One = 1, MinusTwo = -2 };
enum class Wide : int64_t { One = 1 };

class BpT;
struct IT : Interface<IT> {
    static constexpr std::string_view descriptor = "t.IT";
    using Proxy = BpT;
    virtual Result<int32_t> call(int32_t number, std::vector<int32_t>& out, std::vector<int32_t>& inout) = 0;
};
using Call = RemoteMethod<&IT::call, 1, trait::Out<1>>;

class BpT : public BpInterface<IT> {
public:
    using BpInterface::BpInterface;
    Result<int32_t> call(int32_t number, std::vector<int32_t>& out, std::vector<int32_t>& inout) override {
        return Call::call(*this, number, out, inout);
    }
};

struct Recorder : BnInterface<IT> {
    Result<int32_t> call(int32_t /*number*/, std::vector<int32_t>& out, std::vector<int32_t>& /*inout*/) override {
        out.assign(out.size(), 7);
        return 9;
    }
    status_t onTransact(uint32_t /*code*/, const Parcel& data, Parcel* reply, uint32_t /*flags*/) override {
        const status_t status = Call::serve(*this, data, reply);
        request = hex(data);
        answer = hex(*reply);
        return status;
    }
    std::string request;
    std::string answer;
};

}  // namespace

TEST_CASE("numbers and enums have Android's bytes") {
    checkBytes("01000000 feffffff ac200000 04030201", true, int8_t{-2}, u'€', 0x01020304);
    checkBytes("01000000 08070605 04030201 0000803f 00000000 0000f03f", 1, int64_t{0x0102030405060708}, 1.0F, 1.0);
    checkBytes("feffffff 02000000 01fe0000 01000000 00000000", Small::MinusTwo,
               std::vector{Small::One, Small::MinusTwo}, Wide::One);
}

TEST_CASE("Android's named calls give the same bytes") {
    Parcel parcel;
    for (const status_t status : {parcel.writeBool(true), parcel.writeByte(-2), parcel.writeChar(u'€'),
                                  parcel.writeInt64(-3), parcel.writeFloat(1), parcel.writeString16(u"hi")}) {
        CHECK(status == OK);
    }
    CHECK(hex(parcel) == hex(parcelOf(true, int8_t{-2}, u'€', int64_t{-3}, 1.0F, "hi")));
    parcel.setDataPosition(0);
    CHECK(parcel.readBool() == true);
    CHECK(parcel.readByte() == -2);
    CHECK(parcel.readChar() == u'€');
    CHECK(parcel.readInt64() == -3);
    CHECK(parcel.readFloat() == 1.0F);
    CHECK(parcel.readString16() == u"hi");
}

TEST_CASE("strings have Android's bytes") {
    checkBytes("02000000 68006900 00000000", std::string("hi"));
    checkBytes("03000000 61006200 63000000", String16(u"abc"));
    checkBytes("00000000 00000000 ffffffff", std::string(), std::optional<std::string>());
    checkBytes("03000000 e9003dd8 00de0000", std::string("é\U0001F600"));

    Parcel parcel;
    REQUIRE(parcel.writeString8("abcd") == OK);
    REQUIRE(parcel.writeCString("ab") == OK);
    CHECK(hex(parcel) == "04000000 61626364 00000000 61620000");
    parcel.setDataPosition(0);
    CHECK(parcel.readString8() == "abcd");
    CHECK(parcel.readCString() == "ab");
}

TEST_CASE("arrays have Android's bytes") {
    checkBytes("05000000 01020304 05000000", std::vector<uint8_t>{1, 2, 3, 4, 5});
    checkBytes("02000000 01000000 00000000 02000000 61000000 62000000", std::vector{true, false},
               std::vector{u'a', u'b'});
    checkBytes("01000000 01000000 00000000 00000000 ffffffff", std::vector<int64_t>{1}, std::vector<int32_t>(),
               std::optional<std::vector<int32_t>>());
    checkBytes("02000000 01000000 61000000 ffffffff", std::vector<std::optional<std::string>>{"a", std::nullopt});
    checkBytes("02000000 02000000 01020000 02000000 03040000", std::array<std::array<uint8_t, 2>, 2>{{{1, 2}, {3, 4}}});
}

TEST_CASE("a plain struct has the bytes of the AIDL parcelable with its fields") {
    checkBytes("02000000 01000000 10000000 07000000 01000000 61000000 00000000",
               std::vector<std::optional<Point>>{Point(), std::nullopt});
}

TEST_CASE("binders have Android's bytes, and null is not in the table") {
    checkBytes("852a6273 13000000 00000000 00000000 00000000 00000000 00000000", sp<IBinder>());
    CHECK(parcelOf(sp<IBinder>()).objectsCount() == 0);

    const sp<IBinder> local = sp<BBinder>::make();
    const Parcel parcel = parcelOf(local);
    CHECK(hex(parcel).replace(18, 35, "...") == "852a6273 13010000 ... 0c000000");
    CHECK(parcel.objectsCount() == 1);
    CHECK(parcel.readStrongBinder() == local);
}

TEST_CASE("a null binder has other bytes in Android 12") {
    static constexpr detail::WireDialect kAndroid12{.versionedStability = true, .remoteFlags = 0x113};
    const detail::WireDialect* usual = detail::binderpp_anchor_dialect.exchange(&kAndroid12);
    checkBytes("852a6273 13010000 00000000 00000000 00000000 00000000 01000000", sp<IBinder>());
    detail::binderpp_anchor_dialect = usual;
}

TEST_CASE("replies of Android's service manager can be read") {
    // checkService, with the object that the transport found for handle 1.
    const sp<IBinder> found = sp<BBinder>::make();
    Parcel reply = words({0, 0x73682a85, 0, 1, 0, 0, 0, 0x0c});
    REQUIRE(detail::ParcelAccess::adoptObjects(reply, {{.offset = 4, .binder = found}}));
    CHECK(reply.readStatus() == OK);
    CHECK(reply.readStrongBinder() == found);

    // Android 16's checkService2 for an absent service: a union whose first field is a parcelable.
    struct Service {
        sp<IBinder> binder;
        bool isLazy = true;
    };
    const Parcel absent = words({0, 1, 0, 1, 0x24, 0x73622a85, 0, 0, 0, 0, 0, 0, 0});
    absent.setDataPosition(12);
    const Service service = must(absent.read<Service>());
    CHECK(service.binder == nullptr);
    CHECK_FALSE(service.isLazy);
    CHECK(absent.dataAvail() == 0);
}

TEST_CASE("a ParcelFileDescriptor has Android's bytes") {
    const ParcelFileDescriptor file(UniqueFd(::fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0x55)));
    REQUIRE(file.get() == 0x55);
    checkBytes("01000000 00000000 852a6466 00000000 55000000 00000000 01000000 00000000 00000000", file,
               std::optional<ParcelFileDescriptor>());
}

TEST_CASE("a request and its reply have Android's bytes") {
    const auto stub = sp<Recorder>::make();
    std::vector<int32_t> out(2);
    std::vector<int32_t> inout{5};
    CHECK(sp<BpT>::make(stub)->call(1, out, inout) == 9);
    CHECK(stub->request ==
          "00000080 ffffffff 54535953 04000000 74002e00 49005400 00000000 01000000 02000000 01000000 05000000");
    CHECK(stub->answer == "00000000 09000000 02000000 07000000 07000000 01000000 05000000");
    CHECK(out == std::vector{7, 7});

    Parcel byName;
    REQUIRE(byName.writeInterfaceToken("t.IT") == OK);
    CHECK(stub->request.starts_with(hex(byName)));
}

TEST_CASE("an out array may not make the service allocate 1,000,000 bytes") {
    const sp<IT> proxy = sp<BpT>::make(sp<Recorder>::make());
    std::vector<int32_t> out(249'999);
    std::vector<int32_t> inout;
    CHECK(proxy->call(0, out, inout) == 9);
    out.push_back(0);
    CHECK(proxy->call(0, out, inout).error() == NO_MEMORY);
}

TEST_CASE("exceptions have Android's bytes") {
    CHECK(hexOfStatus(Status::fromExceptionCode(Status::EX_ILLEGAL_ARGUMENT, "no")) ==
          "fdffffff 02000000 6e006f00 00000000 00000000");
    CHECK(hexOfStatus(Status::fromServiceSpecificError(42)) == "f8ffffff 00000000 00000000 00000000 2a000000");
}

TEST_CASE("the blocks that Android's servers put before or in a status are skipped") {
    const Parcel fat = words({-128, 8, 99, 5});
    CHECK(fat.readStatus() == OK);
    CHECK(fat.readInt32() == 5);
    CHECK(words({-127, 8, 99, -1, -1, 0}).readStatus().exceptionCode() == Status::EX_SECURITY);
    CHECK(words({-8, -1, 12, 98, 99, 42}).readStatus().serviceSpecificErrorCode() == 42);
    CHECK(words({-128, 400}).readStatus() == BAD_VALUE);
}

TEST_CASE("the transaction codes are Android's") {
    CHECK(IBinder::PING_TRANSACTION == 0x5f504e47);
    CHECK(IBinder::INTERFACE_TRANSACTION == 0x5f4e5446);
    CHECK(IBinder::DUMP_TRANSACTION == 0x5f444d50);
    CHECK(IBinder::SHELL_COMMAND_TRANSACTION == 0x5f434d44);
    CHECK(IBinder::EXTENSION_TRANSACTION == 0x5f455854);
    CHECK(IBinder::DEBUG_PID_TRANSACTION == 0x5f504944);
    CHECK(IBinder::SYSPROPS_TRANSACTION == 0x5f535052);
}
