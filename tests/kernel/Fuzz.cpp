// driver-fuzz SEED SECONDS: random ioctls, commands and object tables, mostly valid so that they reach deep states.
//
// Each round has a seed of its own, counted up from SEED. A round with an even seed runs on one thread and repeats
// exactly; the others run on three. The kernel's checkers are the main judge. Beside them, every message that arrives
// must be well formed, and the driver must hold nothing when a round ends.

#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <map>
#include <mutex>
#include <random>

#include "Stage.h"

using namespace raw;

namespace {

constexpr int kSteps[] = {300, 80, 40};  // For each thread, in each act of a round.

struct Party {
    Endpoint endpoint{{.areaSize = 32 * kKiB}};
    std::vector<binder_uintptr_t> buffers;  // Checked and not yet freed.
};

struct Round {
    explicit Round(std::map<uint32_t, long>& eventCounts) : seen(eventCounts) {}

    Pipe pipe;
    std::array<Party, 4> parties;
    std::mutex mutex;  // Guards `seen` and each party's buffers.
    std::map<uint32_t, long>& seen;
};

void checkObject(const Message& message, size_t index) {
    const flat_binder_object object = message.object(index);
    switch (object.hdr.type) {
    case BINDER_TYPE_HANDLE:
    case BINDER_TYPE_WEAK_HANDLE: return require(object.cookie == 0 && object.binder < 4096, "a handle is bare");
    case BINDER_TYPE_FD: return require(close(static_cast<int>(object.handle)) == 0, "a descriptor is open");
    case BINDER_TYPE_PTR: {
        const auto buffer = message.object<binder_buffer_object>(index);
        return require(buffer.buffer - message.data.ptr.buffer + buffer.length <= 32 * kKiB, "a buffer is in the area");
    }
    case BINDER_TYPE_BINDER:
    case BINDER_TYPE_WEAK_BINDER:
    case BINDER_TYPE_FDA: return;
    default: require(false, "an object has a known type");
    }
}

void checkMessage(const Message& message) {
    for (size_t i = 0; i < message.offsets_size / sizeof(binder_size_t); ++i) checkObject(message, i);
    for (size_t at = 0; at + 8 <= message.data_size; at += 4) {
        require(load<uint64_t>(message.data.ptr.buffer + at) >> 36 != 0xffff888, "no kernel address is in a message");
    }
}

class Fuzzer {
public:
    Fuzzer(Round& round, uint64_t seed, bool alone) : round_(round), random_(seed), alone_(alone) {}

    void run(int steps) {
        while (steps-- > 0) {
            Party& party = round_.parties[below(round_.parties.size())];
            if (party.endpoint.fd() < 0) continue;
            if (oneIn(8)) {
                control(party.endpoint);
            } else {
                exchange(party);
            }
        }
    }

private:
    size_t below(size_t limit) { return random_() % limit; }
    bool oneIn(size_t odds) { return below(odds) == 0; }

    template <class T>
    T oneOf(std::initializer_list<T> choices) {
        return choices.begin()[below(choices.size())];
    }

    uint64_t edge() {
        return oneOf<uint64_t>({0, 8, 24, kPage, 32 * kKiB, 4 * kMiB, 1ULL << 31, 1ULL << 32, 1ULL << 62, 1ULL << 63}) +
               oneOf<uint64_t>({0, 0, 1, 4, ~0ULL, ~3ULL, ~7ULL});
    }

    uint32_t handle() { return static_cast<uint32_t>(oneIn(50) ? edge() : below(oneIn(4) ? 7 : 3)); }
    binder_uintptr_t objectId() { return 16 * below(5); }

    int descriptor() {
        if (oneIn(20)) return -1;
        return oneIn(10) ? round_.parties[below(round_.parties.size())].endpoint.fd() : round_.pipe.writeEnd();
    }

    void addObject(Payload& payload) {
        const size_t parent = payload.offsets.size() - 1 - below(2);
        switch (below(oneIn(4) ? 8 : 7)) {
        case 0:
        case 1: payload.local(objectId(), oneIn(4) ? BINDER_TYPE_WEAK_BINDER : BINDER_TYPE_BINDER); break;
        case 2: payload.handle(handle(), oneIn(3) ? BINDER_TYPE_WEAK_HANDLE : BINDER_TYPE_HANDLE); break;
        case 3: payload.descriptor(descriptor()); break;
        case 4: payload.buffer(source_.data(), below(sizeof source_)); break;
        case 5:
            payload.buffer(source_.data(), 64).childBuffer(source_.data(), below(99), parent + 1, 4 * below(16));
            break;
        case 6:
            payload.buffer(source_.data(), 64).descriptorArray(below(4), payload.offsets.size() - 1, 4 * below(14));
            break;
        default: payload.childBuffer(source_.data(), below(99), parent, 8 * below(8));
        }
    }

    void corrupt(void* bytes, size_t size) {
        const uint64_t value = oneIn(2) ? edge() : below(64);
        if (size >= sizeof value)
            std::memcpy(static_cast<char*>(bytes) + below(size / 4 - 1) * 4, &value, sizeof value);
    }

    void addMessage(Commands& commands, Payload& payload, bool reply) {
        payload = Payload::ofSize(4 * (oneIn(8) ? below(3 * kKiB) : below(8)));
        for (size_t count = below(4); count > 0; --count) addObject(payload);
        if (oneIn(16)) corrupt(payload.data.data(), payload.data.size());
        if (oneIn(32)) corrupt(payload.offsets.data(), payload.offsets.size() * sizeof(binder_size_t));
        const auto flags = oneOf<uint32_t>({0, TF_ONE_WAY, TF_ONE_WAY | TF_CLEAR_BUF, TF_ACCEPT_FDS, TF_ACCEPT_FDS});
        binder_transaction_data_sg header = payload.describe(handle(), flags, 1);
        if (oneIn(32)) corrupt(&header, sizeof header);
        commands.add(reply ? BC_REPLY_SG : BC_TRANSACTION_SG, header);
    }

    void addFree(Commands& commands, Party& party) {
        const std::lock_guard lock(round_.mutex);
        // Among threads, a wild free could take away a buffer that another one is still checking.
        if (oneIn(10)) commands.add(BC_FREE_BUFFER, address(party.endpoint.area()) + 8 * below(64) + (alone_ ? 0 : 4));
        if (party.buffers.empty()) return;
        std::swap(party.buffers[below(party.buffers.size())], party.buffers.back());
        commands.add(BC_FREE_BUFFER, party.buffers.back());
        party.buffers.pop_back();
    }

    void addCommand(Commands& commands, Party& party, Payload& payload) {
        const binder_uintptr_t id = objectId();
        const binder_uintptr_t cookie = below(2);
        switch (below(12)) {
        case 0:
        case 1:
        case 2: return addMessage(commands, payload, oneIn(10));
        case 3:
        case 4:
        case 5: return addFree(commands, party);
        case 6: commands.add(oneOf({BC_INCREFS, BC_ACQUIRE, BC_ACQUIRE}), handle()); return;
        case 7: commands.add(oneOf({BC_DECREFS, BC_RELEASE}), handle()); return;
        case 8: commands.add(oneOf({BC_INCREFS_DONE, BC_ACQUIRE_DONE}), id, id + 1); return;
        case 9:
            commands.add(oneOf({BC_REQUEST_DEATH_NOTIFICATION, BC_CLEAR_DEATH_NOTIFICATION}), handle(), cookie);
            return;
        case 10: commands.add(BC_DEAD_BINDER_DONE, cookie); return;
        default: commands.add(oneOf({BC_ENTER_LOOPER, BC_REGISTER_LOOPER, BC_EXIT_LOOPER}));
        }
    }

    static void confirm(const Endpoint& endpoint, const Exchange& result) {
        Commands commands;
        for (const Event& event : result.events) {
            if (event.code == BR_INCREFS) commands.add(BC_INCREFS_DONE, event.argument);
            if (event.code == BR_ACQUIRE) commands.add(BC_ACQUIRE_DONE, event.argument);
        }
        if (!commands.bytes.empty()) endpoint.exchange(commands, 0);
    }

    void exchange(Party& party) {
        for (int& word : source_) word = round_.pipe.writeEnd();
        source_[below(16)] = descriptor();
        std::array<Payload, 3> payloads;
        Commands commands;
        for (size_t i = below(payloads.size() + 1); i > 0; --i) addCommand(commands, party, payloads[i - 1]);
        if (oneIn(50)) commands.bytes.resize(below(commands.bytes.size() + 8), 'c');

        const Exchange result = party.endpoint.exchange(commands, oneIn(8) ? below(100) : 256);
        const bool received = result.has(BR_TRANSACTION) || result.has(BR_REPLY);
        if (received && party.endpoint.area() != nullptr) checkMessage(result.message);
        {
            const std::lock_guard lock(round_.mutex);
            for (const Event& event : result.events) ++round_.seen[event.code];
            if (received) party.buffers.push_back(result.message.data.ptr.buffer);
        }
        if (!oneIn(8)) confirm(party.endpoint, result);
        if (!result.has(BR_TRANSACTION) || (result.message.flags & TF_ONE_WAY) != 0 || oneIn(8)) return;
        // Keep what the call brought, then answer it or call on.
        Commands answer = Commands().add(BC_ACQUIRE, handle());
        addMessage(answer, payloads[0], !oneIn(3));
        party.endpoint.exchange(answer, 0);
    }

    void control(Endpoint& endpoint) {
        uint64_t argument[6] = {below(4)};
        if (oneIn(4)) corrupt(argument, sizeof argument);
        void* pointer = oneIn(10) ? nullptr : argument;
        switch (below(5)) {
        case 0: endpoint.control(BINDER_THREAD_EXIT, pointer); return;
        case 1: endpoint.readable(); return;
        case 2: close(dup(endpoint.fd())); return;
        case 3:
            if (alone_ && oneIn(20)) endpoint.unmap();
            return;
        default:
            endpoint.control(oneOf<unsigned long>({BINDER_WRITE_READ, BINDER_SET_MAX_THREADS, BINDER_SET_CONTEXT_MGR,
                                                   BINDER_SET_CONTEXT_MGR_EXT, BINDER_GET_NODE_DEBUG_INFO,
                                                   BINDER_GET_NODE_INFO_FOR_REF, BINDER_ENABLE_ONEWAY_SPAM_DETECTION,
                                                   BINDER_GET_EXTENDED_ERROR, BINDER_FREEZE, _IO('b', 0)}),
                             pointer);
        }
    }

    Round& round_;
    std::mt19937_64 random_;
    bool alone_;
    std::array<int, 1200> source_{};
};

/// Makes the first party the manager, and gives every party a handle to an object of each of the others.
void introduce(std::array<Party, 4>& parties) {
    const Endpoint& manager = parties[0].endpoint;
    flat_binder_object object{.flags = FLAT_BINDER_FLAG_ACCEPTS_FDS, .cookie = 1};
    require(manager.control(BINDER_SET_CONTEXT_MGR_EXT, &object) == 0, "the last round's manager is gone");
    for (size_t i = 1; i < parties.size(); ++i) {
        parties[i].endpoint.acknowledge(parties[i].endpoint.oneway(0, Payload().local(16)));
        manager.keep(manager.read().message);
    }
    for (uint32_t i = 1; i < parties.size(); ++i) {
        for (const uint32_t other : {i % 3 + 1, (i + 1) % 3 + 1}) {
            manager.oneway(i, Payload().handle(other));
            parties[i].endpoint.keep(parties[i].endpoint.read().message);
        }
    }
}

void play(uint64_t seed, std::map<uint32_t, long>& seen) {
    Round round(seen);
    // A descriptor that arrives may take the number of a party that has died.
    const int firstSpare = round.parties[0].endpoint.fd();
    introduce(round.parties);
    const bool alone = seed % 2 == 0;
    // After each act one party dies, and the others carry on with what it has left behind.
    for (uint64_t act = 0; act < 3; ++act) {
        const auto fuzz = [&](uint64_t thread) { Fuzzer(round, seed * 9 + act * 3 + thread, alone).run(kSteps[act]); };
        std::vector<std::jthread> others;
        for (uint64_t thread = 1; thread < (alone ? 1 : 3); ++thread) others.emplace_back(fuzz, thread);
        fuzz(0);
        others.clear();
        round.parties[(seed / 2 + act) % round.parties.size()].endpoint.close();
    }
    for (Party& party : round.parties) party.endpoint.close();
    closefrom(firstSpare);
    require(driverState().empty(), "the driver holds no process after a round");
    require(round.pipe.closeAndSeeEnd(), "the driver holds no file after a round");
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 3) return std::fputs("usage: driver-fuzz SEED SECONDS\n", stderr), 2;
    const uint64_t first = std::stoull(argv[1]);
    const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(std::stoi(argv[2]));
    std::map<uint32_t, long> seen;
    uint64_t seed = first;
    do {
        // In the kernel's log, the seed stands just above any report.
        writeFile("/dev/kmsg", "<3>driver-fuzz: seed " + std::to_string(seed) + "\n");
        play(seed++, seen);
    } while (std::chrono::steady_clock::now() < end || seed - first < 20);

    std::printf("%lu rounds: %ld calls, %ld replies, %ld refusals, %ld releases, %ld deaths\n", seed - first,
                seen[BR_TRANSACTION], seen[BR_REPLY], seen[BR_FAILED_REPLY], seen[BR_DECREFS], seen[BR_DEAD_BINDER]);
    for (const uint32_t event : {BR_TRANSACTION, BR_REPLY, BR_FAILED_REPLY, BR_DECREFS, BR_DEAD_BINDER})
        require(seen[event] > 0, "the fuzzer reaches each of those");
}
