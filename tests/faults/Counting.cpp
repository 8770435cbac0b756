// A seeded property test: whatever four processes do with references, an object lives exactly while one holds it.

#include <conformance/harness/Peer.h>

#include <array>
#include <map>
#include <mutex>
#include <random>
#include <set>

using namespace harness;

namespace {

constexpr size_t kProcesses = 4;
using Numbers = std::set<int32_t>;

/// The part of one process. Never destroyed, because a release may come during `exit`.
struct Ledger {
    std::mutex mutex;
    Numbers alive;                        ///< The objects of this process.
    std::map<int32_t, sp<IBinder>> held;  ///< Its references, to its own objects too.
};

Ledger& ledger() {
    static auto* const ours = new Ledger;
    return *ours;
}

class Numbered final : public BBinder {
public:
    explicit Numbered(int32_t number) : number_(number) {
        const std::lock_guard lock(ledger().mutex);
        ledger().alive.insert(number_);
    }
    ~Numbered() override {
        const std::lock_guard lock(ledger().mutex);
        ledger().alive.erase(number_);
    }
    std::string getInterfaceDescriptor() const override { return std::to_string(number_); }

private:
    int32_t number_;
};

/// Replaces the reference, and gives the old one.
sp<IBinder> swapHeld(int32_t number, sp<IBinder> binder) {
    const std::lock_guard lock(ledger().mutex);
    return std::exchange(ledger().held[number], std::move(binder));
}

sp<IBinder> heldAs(int32_t number) {
    const std::lock_guard lock(ledger().mutex);
    return ledger().held[number];
}

constexpr auto kStore = [](int32_t number, const sp<IBinder>& binder) {
    const sp<IBinder> before = swapHeld(number, binder);
    if (before && before != binder) std::abort();  // Two proxies for one object.
};

enum class Way : int32_t { Call, Oneway, Reply };

/// Gives the reference to `to`. With `keep` unset, the sender lets go as early as it can.
void handOver(const sp<IPeer>& from, const sp<IPeer>& to, int32_t number, Way way, bool keep) {
    const auto push = [](const sp<IPeer>& target, int32_t which, bool oneway, bool stays) {
        const sp<IBinder> binder = stays ? heldAs(which) : swapHeld(which, nullptr);
        Result<void>((oneway ? post(target, kStore, which, binder) : attempt(target, kStore, which, binder))).value();
    };
    const auto pull = [](const sp<IPeer>& source, int32_t which, bool stays) {
        const auto give = [](int32_t wanted, bool kept) { return kept ? heldAs(wanted) : swapHeld(wanted, nullptr); };
        kStore(which, runIn(source, give, which, stays));
    };
    if (way == Way::Reply) return runIn(to, pull, from, number, keep);
    runIn(from, push, to, number, way == Way::Oneway, keep);
    REQUIRE(eventually([&] { return runIn(to, [](int32_t which) { return heldAs(which) != nullptr; }, number); }));
}

/// Drives the processes, and keeps the model of who holds what.
class Game {
public:
    explicit Game(uint32_t seed) : random_(seed) {}

    void step() {
        const size_t actor = below(kProcesses);
        Numbers& held = held_[actor];
        const size_t choice = held.empty() ? 0 : below(10);
        if (choice == 0) {
            runIn(peers_[actor], [](int32_t number) { kStore(number, sp<Numbered>::make(number)); }, next_);
            held.insert(next_++);
            return;
        }
        const int32_t number = *std::next(held.begin(), static_cast<ptrdiff_t>(below(held.size())));
        const size_t other = (actor + 1 + below(kProcesses - 1)) % kProcesses;
        if (choice < 3) {
            runIn(peers_[actor], [](int32_t which) { swapHeld(which, nullptr); }, number);
            held.erase(number);
        } else if (choice < 5) {
            const auto ask = [](int32_t which) {
                return heldAs(which)->pingBinder() == OK ? heldAs(which)->getInterfaceDescriptor() : "dead";
            };
            REQUIRE(runIn(peers_[actor], ask, number) == std::to_string(number));
        } else {
            // The arrival of a oneway call shows only where the reference is new.
            const auto way = held_[other].contains(number) ? Way(2 * below(2)) : Way(below(3));
            const bool keep = below(2) == 1;
            handOver(peers_[actor], peers_[other], number, way, keep);
            held_[other].insert(number);
            if (!keep) held.erase(number);
        }
    }

    void dropAll() {
        for (size_t process = 0; process < kProcesses; ++process) {
            for (const int32_t number : std::exchange(held_[process], {})) {
                runIn(peers_[process], [](int32_t which) { swapHeld(which, nullptr); }, number);
            }
        }
    }

    void checkLiveObjects() const {
        Numbers expected;
        for (const Numbers& held : held_) expected.insert(held.begin(), held.end());
        eventually([&] { return alive() == expected; });
        const Numbers actual = alive();
        REQUIRE(std::vector(actual.begin(), actual.end()) == std::vector(expected.begin(), expected.end()));
    }

private:
    size_t below(size_t bound) { return random_() % bound; }

    Numbers alive() const {
        const auto list = [] {
            const std::lock_guard lock(ledger().mutex);
            return std::vector(ledger().alive.begin(), ledger().alive.end());
        };
        Numbers all;
        for (const Peer& peer : peers_) std::ranges::copy(runIn(peer, list), std::inserter(all, all.end()));
        return all;
    }

    std::mt19937 random_;
    std::array<Peer, kProcesses> peers_;
    std::array<Numbers, kProcesses> held_;
    int32_t next_ = 0;
};

}  // namespace

TEST_CASE("under seeded random hand-overs among four processes, an object lives exactly while one holds it") {
    for (uint32_t seed = 1; seed <= 4; ++seed) {
        CAPTURE(seed);
        Game game(seed);
        for (int step = 1; step <= 600; ++step) {
            game.step();
            if (step % 100 == 0) game.checkLiveObjects();
        }
        game.dropAll();
        game.checkLiveObjects();
    }
}
