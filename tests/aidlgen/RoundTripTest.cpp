// Each construct goes to another process and back, and its bytes are compared with Android's.

#include <binderpp/IPCThreadState.h>
#include <binderpp/IServiceManager.h>
#include <doctest/doctest.h>
#include <support/Hex.h>
#include <support/TempContext.h>

#include <future>

#include "Services.h"
#include "frontend/Frontend.h"

using namespace binderpp;
using services::Maybe;
using services::MaybeArray;
using support::hex;

namespace {

/// Stands between a proxy and the other process, and records the last call.
struct Tap : BBinder {
    explicit Tap(sp<IBinder> binder) : remote(std::move(binder)) {}

    status_t onTransact(uint32_t theCode, const Parcel& data, Parcel* reply, uint32_t theFlags) override {
        code = theCode;
        flags = theFlags;
        REQUIRE(data.enforceInterface(remote->getInterfaceDescriptor()) == OK);
        arguments = hex(data, data.dataPosition());
        const status_t status = remote->transact(code, data, reply, flags);
        results = hex(*reply);
        return status;
    }

    sp<IBinder> remote;
    uint32_t code = 0;
    uint32_t flags = 0;
    std::string arguments;
    std::string results;
};

int serve() {
    const sp<IServiceManager> manager = defaultServiceManager();
    const auto everything = sp<services::Everything>::make();
    everything->setExtension(sp<services::Guarded>::make());  // To register a VINTF service takes a policy.
    manager->addService("everything", everything).value();
    manager->addService("older", sp<services::Store<older::BnStore>>::make()).value();
    manager->addService("newer", sp<services::NewerStore>::make()).value();
    IPCThreadState::self()->joinThreadPool();
    return 0;
}

sp<IBinder> remote(std::string_view name) {
    static support::TempContext context;
    static const support::Child server = support::Child::fork(serve);
    return defaultServiceManager()->waitForService(name, support::kPatience).value();
}

template <class I>
struct Client {
    explicit Client(const sp<IBinder>& binder) : tap(sp<Tap>::make(binder)), service(interface_cast<I>(tap)) {}
    explicit Client(std::string_view name) : Client(remote(name)) {}

    sp<Tap> tap;
    sp<I> service;
};

struct Everything : Client<t::IEverything> {
    Everything() : Client("everything") {}

    /// Checks that `value` travels as `bytes` in both directions, and comes back equal.
    template <class T, class Parameter>
    void echo(Result<T> (t::IEverything::*method)(Parameter), const std::type_identity_t<T>& value,
              const std::string& bytes) {
        CAPTURE(bytes);
        const Result<T> result = ((*service).*method)(value);
        REQUIRE(result.error() == OK);
        CHECK((*result == value));
        CHECK(tap->arguments == bytes);
        CHECK(tap->results == "00000000 " + bytes);
    }
};

using I = t::IEverything;
const std::string kPoint = "10000000 07000000 01000000 61000000";

/// A pipe that holds the letter `x`.
UniqueFd pipeWithLetter() {
    int ends[2] = {};
    REQUIRE(::pipe2(ends, O_CLOEXEC) == 0);
    REQUIRE(::write(UniqueFd(ends[1]).get(), "x", 1) == 1);
    return UniqueFd(ends[0]);
}

char letterIn(int fd) {
    char letter = 0;
    return ::read(fd, &letter, 1) == 1 ? letter : '?';
}

}  // namespace

TEST_CASE_FIXTURE(Everything, "primitives take four or eight bytes, and nothing aligns to eight") {
    CHECK(service->primitives(true, -2, u'€', 0x01020304, 0x0102030405060708, 1, 1).value() ==
          1 - 2 + 0x20ac + 0x01020304 + 0x0102030405060708 + 2);
    CHECK(tap->code == 1);
    CHECK(tap->arguments == "01000000 feffffff ac200000 04030201 08070605 04030201 0000803f 00000000 0000f03f");
}

TEST_CASE_FIXTURE(Everything, "strings, arrays and lists") {
    echo(&I::text, "é😀", "03000000 e9003dd8 00de0000");
    echo(&I::maybeText, "", "00000000 00000000");
    echo(&I::maybeText, std::nullopt, "ffffffff");
    echo(&I::bytes, {1, 2, 3, 4, 5}, "05000000 01020304 05000000");
    echo(&I::booleans, {true, false}, "02000000 01000000 00000000");
    echo(&I::chars, {u'a', u'b'}, "02000000 61000000 62000000");
    echo(&I::maybeInts, std::vector<int32_t>{}, "00000000");
    echo(&I::maybeInts, std::nullopt, "ffffffff");
    echo(&I::maybeTexts, std::vector<Maybe<std::string>>{"a", std::nullopt}, "02000000 01000000 61000000 ffffffff");
    echo(&I::list, {"hi"}, "01000000 02000000 68006900 00000000");
    echo(&I::grid, {{{1, 2}, {3, 4}}}, "02000000 02000000 01020000 02000000 03040000");
}

TEST_CASE_FIXTURE(Everything, "an enum travels as its backing type, and an unknown value survives") {
    echo(&I::small, t::Small::MINUS_TWO, "feffffff");
    echo(&I::small, t::Small{99}, "63000000");
    echo(&I::smalls, {t::Small::ONE, t::Small::MINUS_TWO}, "02000000 01fe0000");
    echo(&I::wide, t::Wide::ONE, "01000000 00000000");
}

TEST_CASE_FIXTURE(Everything, "parcelables: plain, generic, recursive, nested, in a cycle and of fixed size") {
    echo(&I::point, {}, "01000000 " + kPoint);
    echo(&I::maybePoints, std::vector<Maybe<t::Point>>{t::Point{}, std::nullopt},
         "02000000 01000000 " + kPoint + " 00000000");
    echo(&I::queue, {3}, "01000000 08000000 03000000");
    echo(&I::node, {1, t::Node{2}, {t::Node{3}}},
         "01000000 34000000 01000000 01000000 10000000 02000000 00000000 00000000 "
         "01000000 01000000 10000000 03000000 00000000 00000000");
    echo(&I::stub, {{I::Nested::Kind::SECOND, {5}}},
         "01000000 1c000000 01000000 14000000 01000000 01000000 08000000 05000000");
    echo(&I::fixed, {1, 2, t::Fixed::Choice::make<t::Fixed::Choice::flag>(true)},
         "01000000 1c000000 01000000 02000000 00000000 01000000 00000000 01000000");
    CHECK(service->defaults({}).value() == t::Defaults{});
}

TEST_CASE_FIXTURE(Everything, "a parcelable without a body uses the type that cpp_header or --map-type names") {
    echo(&I::celsius, {1.0F}, "01000000 0000803f");
    echo(&I::bundle, {6}, "01000000 08000000 06000000");
}

TEST_CASE_FIXTURE(Everything, "a union is its member's index and value, with no size") {
    using t::Either;
    echo(&I::either, {}, "01000000 00000000 05000000");
    echo(&I::either, Either::make<Either::text>("a"), "01000000 01000000 01000000 61000000");
    echo(&I::either, Either::make<Either::count>(5), "01000000 02000000 05000000");
    echo(&I::either, Either::make<Either::several>({Either{}}),
         "01000000 05000000 01000000 01000000 00000000 05000000");
    CHECK(service->either(Either::make<Either::token>()).error() == UNEXPECTED_NULL);
    CHECK(service->either(Either::make<Either::maybeToken>()).value().getTag() == Either::maybeToken);
}

TEST_CASE_FIXTURE(Everything, "a holder carries its type's name, and the descriptors in it") {
    t::Extensible value;
    echo(&I::extensible, value, "01000000 10000000 01000000 00000000 00000000");
    value.extension.setParcelable(t::Point{}).value();
    echo(&I::extensible, value,
         "01000000 34000000 01000000 00000000 24000000 07000000 74002e00 50006f00 69006e00 74000000 " + kPoint);
    CHECK(service->extensible(value)->extension.getParcelable<t::Point>()->value() == t::Point{});

    t::Stable stable;
    echo(&I::stable, stable, "01000000 10000000 01000000 01000000 00000000");
    stable.extension.setParcelable(t::Stable::Extra{ParcelFileDescriptor(pipeWithLetter())}).value();
    CHECK(letterIn(service->stable(stable)->extension.getParcelable<t::Stable::Extra>()->value().file.get()) == 'x');
}

TEST_CASE_FIXTURE(Everything, "binders keep their identity, and only a nullable one may be null") {
    const sp<IBinder> token = sp<BBinder>::make();
    CHECK((service->binder(token).value() == token));
    CHECK(tap->arguments.substr(0, 17) == "852a6273 13010000");
    CHECK(tap->arguments.substr(54) == "0c000000");
    CHECK(service->binder(nullptr).error() == UNEXPECTED_NULL);
    echo(&I::maybeBinder, nullptr, "852a6273 13000000 00000000 00000000 00000000 00000000 00000000");

    const auto direct = interface_cast<I>(tap->remote);
    CHECK(service->ticket({.issuer = direct})->issuer->text("cycle").value() == "cycle");
}

TEST_CASE_FIXTURE(Everything, "descriptors, bare and wrapped") {
    CHECK(letterIn(service->bareFile(pipeWithLetter())->get()) == 'x');
    CHECK(tap->arguments.substr(0, 17) == "852a6466 00000000");
    CHECK(letterIn(service->file(ParcelFileDescriptor(pipeWithLetter()))->value().get()) == 'x');
    CHECK(tap->arguments.substr(0, 35) == "01000000 00000000 852a6466 00000000");
    echo(&I::file, std::nullopt, "00000000");
}

TEST_CASE_FIXTURE(Everything, "an out array sends only its length, and another out argument nothing") {
    std::vector<int32_t> filled{1, 1};
    std::vector<int32_t> changed{5};
    t::Point made{.s = "lost"};
    std::vector<std::string> listed{"lost"};
    CHECK(service->directions(7, filled, changed, made, listed).value() == 9);
    CHECK(tap->arguments == "07000000 02000000 01000000 05000000");
    CHECK(tap->results ==
          "00000000 09000000 02000000 07000000 07000000 01000000 fbffffff 01000000 " + kPoint + " 00000000");
    CHECK(listed.empty());
    CHECK(filled == std::vector{7, 7});
    CHECK(changed == std::vector{-5});
    CHECK(made == t::Point{});
}

TEST_CASE_FIXTURE(Everything, "a oneway call reaches a nested interface that is passed to it") {
    struct Listener : I::BnListener {
        Result<void> hear(int32_t news) override { return heard.set_value(news), OK; }
        std::promise<int32_t> heard;
    };
    const auto listener = sp<Listener>::make();
    std::future<int32_t> heard = listener->heard.get_future();
    CHECK(service->tell(listener, 42).error() == OK);
    CHECK(tap->flags == IBinder::FLAG_ONEWAY);
    REQUIRE(heard.wait_for(support::kPatience) == std::future_status::ready);
    CHECK(heard.get() == 42);
    CHECK(I::IListener::descriptor == "t.IEverything.IListener");
}

TEST_CASE("explicit ids, and the annotations that change a call") {
    const Client<t::IGuarded> client(remote("everything")->getExtension().value());
    CHECK(client.tap->remote->getInterfaceDescriptor() == "t.Renamed");
    CHECK(client.tap->remote->getStability() == Stability::Vintf);
    CHECK(client.service->open().value() == 4);
    CHECK(client.tap->code == 4);
    CHECK(client.tap->flags == IBinder::FLAG_CLEAR_BUF);
    CHECK(client.service->any().value() == 2);
    CHECK(client.service->one().error().exceptionCode() == Status::EX_SECURITY);
    CHECK(client.service->all().error().exceptionMessage() == "access denied: the caller needs READ and WRITE");
    CHECK(client.tap->code == 16777115);
}

TEST_CASE("a new client works with an old service") {
    using Store = newer::IStore;
    const Client<Store> client("older");
    CHECK(client.service->getInterfaceVersion().value() == 1);
    CHECK(client.tap->code == 0xffffff);
    CHECK(client.service->getInterfaceHash().value() == "abc");
    CHECK(client.tap->code == 0xfffffe);
    CHECK(client.service->items({{1, "dropped"}, {2, ""}}, 10).value() ==
          std::vector<Store::Item>{{11, "none"}, {12, "none"}});
    CHECK(client.service->color(Store::Color::GREEN).value() == Store::Color::GREEN);
    CHECK(client.service->key(Store::Key::make<Store::Key::number>(3))->get<Store::Key::number>() == 3);
    CHECK(client.service->key(Store::Key::make<Store::Key::name>("new")).error() == BAD_VALUE);
    CHECK(client.service->count().error() == UNKNOWN_TRANSACTION);
    CHECK(client.service->draw().error() == UNKNOWN_TRANSACTION);
}

TEST_CASE("an old client works with a new service") {
    const Client<older::IStore> client("newer");
    CHECK(client.service->getInterfaceVersion().value() == 2);
    CHECK(client.service->getInterfaceHash().value() == "notfrozen");
    CHECK(client.service->items({{1}, {2}}, 10).value() == std::vector<older::IStore::Item>{{11}, {12}});
    CHECK(client.tap->code == 2);
}

TEST_CASE("a stub describes itself in AIDL that needs no other file, unless it is told not to") {
    Parcel reply;
    REQUIRE(remote("everything")->transact(IBinder::DESCRIBE_TRANSACTION, Parcel(), &reply) == OK);
    CHECK(reply.readInt32().value() == 1);
    aidlgen::Frontend frontend;
    const auto sources = reply.read<std::vector<std::string>>().value();
    for (const std::string& source : sources) frontend.addSource("description", source);
    REQUIRE_MESSAGE(frontend.analyze(), frontend.diagnostics().render());
    CHECK(frontend.inputs().front()->principal().fullName == "t.IEverything");
    CHECK(frontend.find("t.Fixed.Choice")->fields.size() == 2);

    CHECK(remote("newer")->transact(IBinder::DESCRIBE_TRANSACTION, Parcel(), &reply) == UNKNOWN_TRANSACTION);
}
