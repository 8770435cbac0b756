// The code that docs/ quotes and that no example has.

#include <binderpp/binderpp.h>

#include <docs/Shape.h>
#include <doctest/doctest.h>
#include <poll.h>
#include <sys/eventfd.h>

using namespace binderpp;
using namespace std::chrono_literals;

Result<int32_t> halve(int32_t number) {
    if (number % 2 != 0) return Status::fromServiceSpecificError(1, "the number is odd");
    return number / 2;
}

struct Reading {
    std::string sensor;
    std::vector<float> samples;
    std::optional<std::string> note;
};

class Temperature {
public:
    status_t writeToParcel(Parcel* parcel) const { return parcel->writeFields(kelvin_); }
    status_t readFromParcel(const Parcel* parcel) { return parcel->readFields(kelvin_); }

private:
    double kelvin_ = 0;
};

class BpHello;

struct IHello : Interface<IHello> {
    static constexpr std::string_view descriptor = "demo.IHello";
    using Proxy = BpHello;
    virtual Result<std::string> greet(const std::string& name) = 0;
};

using Greet = RemoteMethod<&IHello::greet, IBinder::FIRST_CALL_TRANSACTION>;

class BpHello : public BpInterface<IHello> {
public:
    using BpInterface::BpInterface;
    Result<std::string> greet(const std::string& name) override { return Greet::call(*this, name); }
};

class BnHello : public BnInterface<IHello> {
    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
        if (code == Greet::code) return Greet::serve(*this, data, reply);
        return BBinder::onTransact(code, data, reply, flags);
    }
};

Result<SharedMemory> makeFrame(std::span<const std::byte> pixels) {
    Result<SharedMemory> frame = SharedMemory::create(pixels.size());
    if (!frame) return frame;
    std::ranges::copy(pixels, frame->writableBytes().begin());
    if (Result<void> sealed = frame->setReadOnly(); !sealed) return sealed.error();
    return frame;
}

Result<void> serveUntilReadable(int quit) {
    const Result<int> binder = IPCThreadState::self()->setupPolling();
    if (!binder) return binder.error();
    for (pollfd watched[] = {{*binder, POLLIN, 0}, {quit, POLLIN, 0}}; watched[1].revents == 0;) {
        poll(watched, 2, -1);
        if (Result<void> handled = IPCThreadState::self()->handlePolledCommands(); !handled) return handled;
    }
    return OK;
}

bool answersPromptly(const sp<IBinder>& service) {
    const Deadline deadline{200ms};
    return service->pingBinder() == OK;
}

TEST_CASE("the manual's code does what it says") {
    CHECK(halve(84) == 42);
    CHECK(halve(1).error().serviceSpecificErrorCode() == 1);

    Parcel parcel;
    REQUIRE(parcel.write(Reading{"door", {1, 2}, {}}) == OK);
    REQUIRE(parcel.write(Temperature()) == OK);
    parcel.setDataPosition(0);
    CHECK(parcel.read<Reading>()->sensor == "door");
    CHECK(parcel.read<Temperature>());

    struct Hello : BnHello {
        Result<std::string> greet(const std::string& name) override { return "hello " + name; }
    };
    CHECK(*sp<BpHello>::make(sp<Hello>::make())->greet("you") == "hello you");
    CHECK(answersPromptly(sp<Hello>::make()));

    const Result<SharedMemory> frame = makeFrame(std::array{std::byte{7}});
    const Result<SharedMemory> received = UniqueFd::duplicate(frame->fd()).and_then(SharedMemory::fromFd);
    CHECK(received->bytes()[0] == std::byte{7});
    CHECK(!received->isWritable());

    CHECK(serveUntilReadable(UniqueFd(eventfd(1, EFD_CLOEXEC)).get()));
}

TEST_CASE("a union") {
    using docs::Shape;
    Shape shape = Shape::make<Shape::radius>(2.5);
    shape.set<Shape::sides>({3, 4, 5});
    const bool polygon = shape.getTag() == Shape::sides;
    const std::vector<int32_t>* sides = shape.getIf<Shape::sides>();
    CHECK(polygon);
    CHECK(sides->size() == 3);
}
