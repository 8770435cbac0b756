// What the library adds to a round trip on a kernel driver, in guest instructions, as JSON. scripts/bench runs it.
//
// Both contestants copy the payload into a request, and on the other side from the request into a reply. The bare one
// makes the fewest ioctls that the protocol allows: it frees each buffer with its next message. So does the
// library in a plain client. In one that has an object out, and so can be called, it frees a reply at once.

#include <binderpp/IPCThreadState.h>
#include <support/Child.h>

#include <linux/android/binder.h>
#include <sys/ioctl.h>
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
        const uint32_t enter = BC_ENTER_LOOPER;
        for (bool called = exchange(&enter, sizeof enter); called;) called = send(BC_REPLY, received());
    }

    bool echoes(std::span<const std::byte> payload) {
        return send(BC_TRANSACTION, payload) && received().size() == payload.size();
    }

private:
    std::span<const std::byte> received() const {
        return {reinterpret_cast<const std::byte*>(received_.data.ptr.buffer),
                static_cast<size_t>(received_.data_size)};
    }

    bool send(uint32_t command, std::span<const std::byte> payload) {
        if (!payload.empty()) std::memcpy(message_.data(), payload.data(), payload.size());
        out_.command = command;
        out_.header.data_size = payload.size();
        out_.header.data.ptr.buffer = reinterpret_cast<uintptr_t>(message_.data());
        out_.buffer = std::exchange(received_.data.ptr.buffer, 0);
        return exchange(&out_, out_.buffer != 0 ? sizeof out_ : offsetof(Output, free));
    }

    /// Writes, then reads until a call or a reply comes.
    bool exchange(const void* commands, size_t size) {
        for (;; size = 0) {
            binder_write_read io{size,       0, reinterpret_cast<uintptr_t>(commands),
                                 sizeof in_, 0, reinterpret_cast<uintptr_t>(in_)};
            if (::ioctl(fd_.get(), BINDER_WRITE_READ, &io) != 0) return false;
            for (const uint32_t* event = in_; event < in_ + io.read_consumed / sizeof *event; ++event) {
                if (*event == BR_NOOP || *event == BR_TRANSACTION_COMPLETE) continue;
                if (*event != BR_TRANSACTION && *event != BR_REPLY) return false;
                std::memcpy(&received_, event + 1, sizeof received_);
                return true;
            }
        }
    }

    struct [[gnu::packed]] Output {
        uint32_t command = 0;
        binder_transaction_data header{};
        uint32_t free = BC_FREE_BUFFER;
        binder_uintptr_t buffer = 0;
    };

    UniqueFd fd_;
    Output out_;
    uint32_t in_[64]{};
    binder_transaction_data received_{};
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

/// Nanoseconds for a round trip: the median of several batches.
template <class Contestant>
double roundTrip(Contestant& client, size_t size) {
    constexpr int kRoundTrips = 1000;
    const std::vector<std::byte> payload(size);
    require(support::eventually([&] { return client.echoes(payload); }), "the server answers");
    std::array<double, 7> batches{};
    for (double& batch : batches) {
        const auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < kRoundTrips; ++i) require(client.echoes(payload), "every call succeeds");
        const std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
        batch = taken.count() / kRoundTrips;
    }
    std::ranges::sort(batches);
    return batches[batches.size() / 2];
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
