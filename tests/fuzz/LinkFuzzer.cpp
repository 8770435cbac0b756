// Plays a peer that sends any messages and writes anything to its shared memory, against the real transport run on one
// thread. Whatever the peer did, all that it made the transport hold must go with its link.

#include <direct/RawPeer.h>

#include <binderpp/transport/direct/Callee.h>

#include <fuzzer/FuzzedDataProvider.h>

namespace {

using namespace direct_test;

void require(bool condition) {
    if (!condition) std::abort();
}

struct Counted : BBinder {
    static inline size_t alive = 0;
    Counted() { ++alive; }
    ~Counted() override { --alive; }
};

class Process final : TransportHost {
public:
    Process() : core_({::mkdtemp(path_.data()), true}, kMinTransactionLimit, Random({}), *this) {
        setLogSink([](LogLevel, std::string_view) {});
        const Core::Lock lock(core_);
        require(core_.poller.open().isOk() && core_.directory.lockAsManager() && core_.links.listen().isOk() &&
                core_.directory.announceManager(core_.links.self()).isOk());
        core_.references.exportRoot(sp<BBinder>::make());
    }

    ~Process() {
        core_.links.unlisten();
        for (const char* name : {"/manager", "/manager.lock", "/peers", ""}) std::remove((path_ + name).c_str());
    }

    const std::string& context() const { return path_; }

    /// What the housekeeper and the pool would do. Returns how many links are left.
    size_t run() {
        Core::Lock lock(core_);
        core_.switchboard.acceptWaiting();
        core_.links.tick();
        for (const std::shared_ptr<Link>& link : core_.links.all()) core_.switchboard.pump(link);
        while (core_.work.hasWork()) Callee(core_).run(lock, core_.work.pop(), false);
        return core_.links.size();
    }

    /// References that the peer could have learnt, so that it need not guess 128 bits.
    std::vector<Reference> lentReferences() {
        std::vector<Reference> lent{{core_.links.self(), kRootSecret}};
        for (const std::shared_ptr<Link>& link : core_.links.all()) {
            for (const auto& entry : link->lent) lent.push_back(entry.first);
        }
        return lent;
    }

private:
    sp<IBinder> proxyFor(Handle /*handle*/) override { return sp<Counted>::make(); }
    void handleDied(Handle /*handle*/) override {}
    bool spawnThread() override { return false; }
    void poolStarved() override {}

    status_t dispatch(BBinder& /*target*/, Caller /*caller*/, uint32_t code, const Parcel& data, Parcel& reply,
                      uint32_t /*flags*/) override {
        return code % 2 ? reply.write(sp<Counted>::make()) : reply.appendFrom(&data, 0, data.dataSize());
    }

    std::string path_ = "/tmp/binderpp-fuzz-XXXXXX";
    Core core_;
};

class Player {
public:
    Player(Process& process, FuzzedDataProvider& input) : process_(process), input_(input), peer_(process.context()) {
        if (small(16) > 0) peer_.sayHello();
    }

    void move() {
        switch (small(7)) {
        case 0: return openLane();
        case 1: return writeRequest();
        case 2: return writeOneway();
        case 3: return scribble();
        case 4: return peer_.sendBytes(input_.ConsumeBytes<std::byte>(small(100)));
        default: return sendMessage();
        }
    }

private:
    uint32_t small(uint32_t bound) { return input_.ConsumeIntegralInRange<uint32_t>(0, bound - 1); }
    uint32_t number() { return small(8) > 0 ? 4 * small(32) : input_.ConsumeIntegral<uint32_t>(); }

    Reference reference() {
        if (small(2) > 0) return {small(4) > 0 ? peer_.self : PeerId{small(2), small(2), number()}, {small(4), 0}};
        const std::vector<Reference> lent = process_.lentReferences();
        return lent[small(static_cast<uint32_t>(lent.size()))];
    }

    void openLane() { lanes_.push_back(peer_.openLane(small(4))); }

    void sendMessage() {
        const Message message{Kind{small(18)}, number(), small(4), reference()};
        small(2) > 0 ? peer_.send(message, STDIN_FILENO) : peer_.send(message);
    }

    void writeRequest() {
        if (lanes_.empty()) return;
        const std::vector<Token> chain(small(3), {peer_.other.random, small(2)});
        const RequestHeader header{small(2), number(), number(), small(2), 0, 0, reference().secret, {}};
        lanes_[small(static_cast<uint32_t>(lanes_.size()))].publishRequest(header, chain);
    }

    void writeOneway() {
        if (peer_.outgoing) peer_.outgoing.write({small(2), number(), number(), small(3), reference().secret}, {});
    }

    void scribble() {
        std::byte* start =
            lanes_.empty() || small(2) > 0 ? peer_.rings.data() : lanes_.back().requestBytes().data() - 192;
        const uint32_t value = number();
        if (start) std::memcpy(start + size_t{4} * small(96), &value, sizeof value);
    }

    Process& process_;
    FuzzedDataProvider& input_;
    RawPeer peer_;
    std::vector<Lane> lanes_;
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    static Process process;
    const int firstFreeDescriptor = UniqueFd(::dup(STDIN_FILENO)).get();
    FuzzedDataProvider input(data, size);
    {
        Player player(process, input);
        // Few enough moves that the socket never fills, as nobody else would empty it.
        for (int moves = 0; moves < 100 && input.remaining_bytes() > 0; ++moves) {
            player.move();
            if (input.ConsumeBool()) process.run();
        }
    }
    for (int turn = 0; process.run() > 0; ++turn) require(turn < 10);
    process.run();
    require(Counted::alive == 0 && UniqueFd(::dup(STDIN_FILENO)).get() == firstFreeDescriptor);
    return 0;
}
