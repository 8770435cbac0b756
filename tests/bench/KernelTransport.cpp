// What the library adds to a round trip on a kernel driver, in guest instructions, as JSON. scripts/bench runs it.
//
// Both contestants copy the payload into a request, and on the other side from the request into a reply. The bare one
// frees each buffer with its next message, and so does the library in a plain client. In one that has an object out,
// and so can be called, it frees a reply at once.

#include <binderpp/IPCThreadState.h>
#include <kernel/BareIoctls.h>
#include <support/Child.h>

#include <sys/mman.h>
#include <algorithm>
#include <array>
#include <stdexcept>

using namespace binderpp;

namespace {

constexpr std::array<size_t, 3> kSizes{0, 4096, 65536};

void require(bool condition, const char* what) {
    if (!condition) throw std::runtime_error(fmt::format("it is not true that {}", what));
}

class Bare {
public:
    Bare() : fd_(::open(ProcessState::self()->getContext().path.c_str(), O_RDWR | O_CLOEXEC)) {
        require(::mmap(nullptr, 1 << 20, PROT_READ, MAP_PRIVATE, fd_.get(), 0) != MAP_FAILED,
                "the context is a driver");
    }

    void serve() {
        // An earlier manager may not have been cleared away yet.
        require(support::eventually([&] { return ::ioctl(fd_.get(), BINDER_SET_CONTEXT_MGR, 0) == 0; }),
                "the context has no other manager");
        for (bool called = side_.enterLooper(); called;) called = send(BC_REPLY, side_.data(), side_.size());
    }

    bool echoes(std::span<const std::byte> payload) {
        return send(BC_TRANSACTION, payload.data(), payload.size()) && side_.size() == payload.size();
    }

private:
    bool send(uint32_t command, const void* payload, size_t size) {
        if (size > 0) std::memcpy(message_.data(), payload, size);
        return side_.send(command, 0, message_.data(), size);
    }

    UniqueFd fd_;
    raw::BareIoctls side_{fd_.get()};
    std::vector<std::byte> message_ = std::vector<std::byte>(kSizes.back());
};

template <bool Callable>
class Library {
public:
    void serve() {
        require(ProcessState::self()->becomeContextManager(sp<Echo>::make()).has_value(),
                "the context has no other manager");
        IPCThreadState::self()->joinThreadPool();
    }

    bool echoes(std::span<const std::byte> payload) {
        if (!echo_) connect();
        Parcel data;
        Parcel reply;
        if (!echo_) return false;
        // As in a generated proxy. A parcel with no lender pays for the heap once it has outgrown its own bytes.
        detail::ParcelAccess::buffer(data).setLender(detail::BinderAccess::lender(*echo_));
        return data.write(payload.data(), payload.size()) == OK &&
               echo_->transact(IBinder::FIRST_CALL_TRANSACTION, data, &reply) == OK &&
               reply.dataSize() == payload.size();
    }

private:
    static constexpr uint32_t kKeep = IBinder::FIRST_CALL_TRANSACTION + 1;

    struct Echo : BBinder {
        status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t /*flags*/) override {
            if (code == kKeep) return data.readStrongBinder(&kept);
            return reply->write(data.data(), data.dataSize());
        }

        sp<IBinder> kept;
    };

    void connect() {
        echo_ = ProcessState::self()->findContextObject().value_or(nullptr);
        if (!echo_ || !Callable) return;
        Parcel data;
        require(data.writeStrongBinder(sp<BBinder>::make()) == OK && echo_->transact(kKeep, data) == OK,
                "the server keeps an object");
    }

    sp<IBinder> echo_;
};

template <class Contestant>
double roundTrip(Contestant& client, size_t size) {
    const std::vector<std::byte> payload(size);
    require(support::eventually([&] { return client.echoes(payload); }), "the server answers");
    return raw::medianNanoseconds([&] { require(client.echoes(payload), "every call succeeds"); });
}

template <class Contestant>
std::string measure() {
    const support::Child server = support::Child::fork([] { return Contestant().serve(), 1; });
    Contestant client;
    std::array<double, kSizes.size()> counts{};
    std::ranges::transform(kSizes, counts.begin(), [&](size_t size) { return roundTrip(client, size); });
    return fmt::format(R"({{"0 B": {:.0f}, "4 KiB": {:.0f}, "64 KiB": {:.0f}}})", counts[0], counts[1], counts[2]);
}

}  // namespace

int main() {
    ::sleep(5);  // The kernel is still busy with its own start, which would be counted.
    const std::string bare = measure<Bare>();
    const std::string plain = measure<Library<false>>();
    const std::string callable = measure<Library<true>>();
    fmt::print(R"({{"bare ioctls": {}, "binderpp": {}, "binderpp, with an object out": {}}})", bare, plain, callable);
    fmt::print("\n");
}
