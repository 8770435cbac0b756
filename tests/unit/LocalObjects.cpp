// Binders and interfaces within one process.

#include "Parcels.h"

#include <binderpp/DeathLink.h>
#include <binderpp/Method.h>

using namespace unit;

namespace {

class BpGreeter;
struct IGreeter : Interface<IGreeter> {
    static constexpr std::string_view descriptor = "test.IGreeter";
    using Proxy = BpGreeter;
    virtual Result<std::string> greet(const std::string& name) = 0;
    virtual Result<void> meet(const sp<IGreeter>& other) = 0;
};
static_assert(BinderInterface<IGreeter> && !BinderInterface<BBinder>);

using Greet = RemoteMethod<&IGreeter::greet, 1>;
using Meet = RemoteMethod<&IGreeter::meet, 2, trait::NonNull<0>>;

class BpGreeter : public BpInterface<IGreeter> {
public:
    using BpInterface::BpInterface;
    Result<std::string> greet(const std::string& name) override { return Greet::call(*this, name); }
    Result<void> meet(const sp<IGreeter>& other) override { return Meet::call(*this, other); }
};

struct Greeter : BnInterface<IGreeter> {
    Result<std::string> greet(const std::string& name) override { return "hello " + name; }
    Result<void> meet(const sp<IGreeter>& other) override { return other.get() == this ? OK : BAD_INDEX; }

    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
        ++transactions;
        if (code == Greet::code) return Greet::serve(*this, data, reply);
        if (code == Meet::code) return Meet::serve(*this, data, reply);
        return BBinder::onTransact(code, data, reply, flags);
    }

    int transactions = 0;
};

template <class... Args>
Parcel request(const Args&... args) {
    Parcel data;
    for (const status_t status : {data.writeInterfaceToken(IGreeter::descriptor), data.write(args)...}) {
        REQUIRE(status == OK);
    }
    return data;
}

}  // namespace

TEST_CASE("an object of this process comes back as itself, and is called with no parcel") {
    const auto service = sp<Greeter>::make();
    const sp<IBinder> binder = IInterface::asBinder(service);
    CHECK(binder->localBinder() == service.get());
    CHECK(binder->remoteBinder() == nullptr);
    CHECK(binder->queryLocalInterface("test.IOther") == nullptr);
    CHECK(binder->getInterfaceDescriptor() == "test.IGreeter");

    const sp<IGreeter> cast = interface_cast<IGreeter>(binder);
    CHECK(cast.get() == service.get());
    CHECK(cast->greet("you") == "hello you");
    CHECK(service->transactions == 0);
    CHECK(interface_cast<IGreeter>(nullptr) == nullptr);
    CHECK(interface_cast<IGreeter>(sp<BBinder>::make())->greet("").error() == UNKNOWN_TRANSACTION);
}

TEST_CASE("a proxy checks what it sends") {
    const auto service = sp<Greeter>::make();
    const sp<IGreeter> proxy = sp<BpGreeter>::make(service);
    CHECK(IInterface::asBinder(proxy) == service);
    CHECK(proxy->meet(proxy).error() == OK);
    CHECK(service->transactions == 1);

    struct Mock : IGreeter {
        Result<std::string> greet(const std::string& name) override { return name; }
        Result<void> meet(const sp<IGreeter>& /*other*/) override { return {}; }
    };
    CHECK(proxy->meet(sp<Mock>::make()).error() == BAD_TYPE);
    CHECK(proxy->meet(nullptr).error() == UNEXPECTED_NULL);
    CHECK(contains(toString(proxy->greet("\xff").error()), "not UTF-8"));
    CHECK(service->transactions == 1);
}

TEST_CASE("a stub checks what it receives") {
    const sp<IBinder> stub = sp<Greeter>::make();
    Parcel reply;
    CHECK(stub->transact(Greet::code, parcelOf("no token"), &reply) == BAD_TYPE);
    CHECK(stub->transact(Greet::code, request(), &reply) == NOT_ENOUGH_DATA);
    CHECK(stub->transact(Meet::code, request(sp<IBinder>()), &reply) == UNEXPECTED_NULL);
    CHECK(reply.dataSize() == 0);
    CHECK(stub->transact(Greet::code, reply, &reply) == BAD_VALUE);

    REQUIRE(stub->transact(Greet::code, request("you", 1), &reply) == OK);
    CHECK(reply.readStatus().exceptionCode() == Status::EX_BAD_PARCELABLE);
}

TEST_CASE("a local object is alive, and cannot be linked to") {
    const sp<IBinder> binder = sp<BBinder>::make();
    CHECK(binder->pingBinder() == OK);
    CHECK(binder->isBinderAlive());
    CHECK(onDeath(binder, [] { FAIL("it ran"); }).status() == INVALID_OPERATION);
    CHECK(onDeath(nullptr, [] { FAIL("it ran"); }).status() == UNEXPECTED_NULL);
}

TEST_CASE("an attached object lives as long as its binder, and the first one stays") {
    static const ObjectKey<int> kFirst;
    static const ObjectKey<int> kSecond;
    sp<IBinder> binder = sp<BBinder>::make();
    CHECK(binder->findObject(kFirst) == nullptr);
    const std::weak_ptr<int> attached = binder->attachObject(kFirst, std::make_shared<int>(1));
    CHECK(*binder->attachObject(kFirst, std::make_shared<int>(2)) == 1);
    CHECK(*binder->attachObject(kSecond, std::make_shared<int>(3)) == 3);
    CHECK(*binder->detachObject(kSecond) == 3);
    CHECK(binder->detachObject(kSecond) == nullptr);
    CHECK(*binder->findObject(kFirst) == 1);
    binder.clear();
    CHECK(attached.expired());
}
