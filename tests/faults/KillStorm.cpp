// Kills clients, servers and the manager at seeded random moments, under traffic. One server and one client are never
// killed. No survivor may hang, crash or get a wrong reply, and in the end they hold what they held at the start.

#include <binderpp/Context.h>
#include <binderpp/DeathLink.h>
#include <conformance/harness/Peer.h>
#include <support/TempContext.h>
#include <support/Usage.h>

#include <sys/resource.h>
#include <array>
#include <csignal>
#include <random>
#include <thread>

using namespace harness;

namespace {

constexpr uint32_t kServers = 3;  // Server 0 and client 0 survive.
constexpr uint32_t kClients = 4;
constexpr int kProgress = STDIN_FILENO;  // A worker announces each round of calls here, and hears when to pause.

std::string serverName(uint32_t slot) { return fmt::format("binderpp.storm.{}", slot); }

template <class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
    fmt::print(stderr, "kill_storm: process {}: {}\n", ::getpid(), fmt::format(format, std::forward<Args>(args)...));
    std::fflush(nullptr);
    std::_Exit(EXIT_FAILURE);
}

/// One thread of calls. Any may find its service dead, unless that is the survivor.
class Traffic {
public:
    explicit Traffic(uint32_t seed) : random_(seed) {}

    /// Gives whether the survivor was reached.
    bool round() {
        const uint32_t slot = below(kServers);
        const sp<IPeer> server = find(slot);
        const sp<IPeer> other = find(below(kServers));
        if (!server || !other) return false;
        const bool immortal = slot == 0;

        const uint32_t seed = below(1000);
        const Bytes bytes = pattern(below(8) == 0 ? below(100'000) : below(600), seed);
        if (const Result<Bytes> echoed = server->echo(bytes); passed(echoed.error(), immortal) && *echoed != bytes) {
            fail("an echo came back changed");
        }

        const auto visits = server->relay({other, local_, server});
        if (passed(visits.error(), false) &&
            (visits->size() != 4 || (*visits)[2].thread != ::gettid() || (*visits)[0].thread != (*visits)[3].thread)) {
            fail("a nested call ran on the wrong thread");
        }

        // References travel both ways and on to a third process, and some stay on the shelves for a while.
        if (const auto token = server->makeToken(); passed(token.error(), immortal)) {
            passed(other->keep(*token).error(), false);
            passed((*token)->pingBinder(), immortal);
        }
        passed(server->keep(Token::make()).error(), immortal);
        if (below(8) == 0) passed(server->dropAll().error(), immortal);

        const auto bounce = [](const ParcelFileDescriptor& file, const sp<IBinder>&) { return file; };
        passed(attempt(server, bounce, file_, Token::make()), immortal);
        if (const Status sent = post(server, bounce, file_, Token::make()); sent != BUFFER_FULL) passed(sent, immortal);
        return immortal;
    }

private:
    uint32_t below(uint32_t bound) { return static_cast<uint32_t>(random_() % bound); }

    sp<IPeer> find(uint32_t slot) {
        sp<IPeer>& known = servers_[slot];
        if (known && binderOf(known)->isBinderAlive()) return known;
        if (known && slot == 0) fail("the surviving server was taken for dead");
        known = IPeer::asInterface(findService(serverName(slot)).value_or(nullptr));
        if (known) {
            links_[slot] = onDeath(binderOf(known), [slot] {
                if (slot == 0) fail("the surviving server's death was announced");
            });
        } else {
            std::this_thread::sleep_for(1ms);
        }
        return known;
    }

    static bool passed(const Status& status, bool immortal) {
        if (!status.isOk() && (immortal || status != DEAD_OBJECT)) fail("a call failed: {}", status);
        return status.isOk();
    }

    std::mt19937 random_;
    const sp<IPeer> local_ = makePeer();
    const ParcelFileDescriptor file_{UniqueFd(::open("/dev/null", O_RDONLY | O_CLOEXEC))};
    std::array<sp<IPeer>, kServers> servers_;
    std::array<DeathLink, kServers> links_;
};

/// Makes calls on two threads until it is told to pause.
void makeTraffic(uint32_t seed) {
    const auto call = [](uint32_t ownSeed) {
        // In a guest, a new process would take many seconds to start beside eight threads like this one.
        if (Context::byDefault().transport == TransportKind::Kernel) ::setpriority(PRIO_PROCESS, 0, 19);
        Traffic traffic(ownSeed);
        while (!awaitReadable(kProgress, 0ms)) {
            if (traffic.round()) ::send(kProgress, "", 1, MSG_NOSIGNAL | MSG_DONTWAIT);
        }
    };
    const std::jthread second(call, ~seed);
    call(seed);
}

/// A server, or from slot kServers on a client. Both offer an IPeer, through which the survivors are inspected.
[[noreturn]] void work(uint32_t slot, uint32_t seed) {
    sigset_t go{};
    ::sigaddset(&go, SIGUSR1);
    ::pthread_sigmask(SIG_BLOCK, &go, nullptr);
    captureLog();
    // The manager may be killed under the call.
    if (!eventually([&] { return addService(serverName(slot), binderOf(makePeer())).has_value(); })) {
        fail("no manager took the service");
    }
    Gate::announce(kProgress);
    if (int signal = 0; slot == kServers) ::sigwait(&go, &signal);  // It is measured before its first call.
    if (slot >= kServers) makeTraffic(seed);
    for (;;) ::pause();
}

struct Worker {
    Worker(uint32_t slot, uint32_t seed)
        : process(Program::self(), {"--work", std::to_string(slot), std::to_string(seed)},
                  {.input = progress.entrance().get()}) {
        progress.dropEntrance();
    }

    /// Fails unless it gets further from now on.
    void checkProgress() {
        while (progress.awaitArrivals(1, 0ms)) continue;
        if (!progress.awaitArrivals(3)) fail("client {} has hung or crashed", process.pid());
    }

    Gate progress;
    Child process;
};

struct Holdings {
    size_t descriptors;
    size_t mappings;
};

class Storm {
public:
    Storm(std::string context, uint32_t seed) : context_(std::move(context)), random_(seed) {}

    void run(uint32_t kills) {
        for (const uint32_t slot : kSurvivors) start(slot).progress.awaitArrivals();
        const std::array before{holdingsOf(kSurvivors[0]), holdingsOf(kSurvivors[1])};
        const std::vector<std::string> sockets = listSockets();
        workers_[kSurvivors[1]]->process.signal(SIGUSR1);

        for (uint32_t slot = 0; slot < workers_.size(); ++slot) {
            if (!workers_[slot]) start(slot);
        }
        for (uint32_t done = 1; done <= kills; ++done) {
            killOne();
            if (done % 50 != 0 && done != kills) continue;
            for (uint32_t slot = kServers; slot < workers_.size(); ++slot) workers_[slot]->checkProgress();
        }

        for (uint32_t slot = 0; slot < workers_.size(); ++slot) {
            if (slot != kSurvivors[0] && slot != kSurvivors[1]) kill(slot);
        }
        workers_[kSurvivors[1]]->progress.open();
        checkReturn(before);
        if (!eventually([&] { return listSockets().size() <= sockets.size(); })) {
            fail("{} socket files have become {}", sockets.size(), listSockets().size());
        }
    }

private:
    static constexpr uint32_t kSurvivors[] = {0, kServers};

    Worker& start(uint32_t slot) { return workers_[slot].emplace(slot, static_cast<uint32_t>(random_())); }

    void kill(uint32_t slot) {
        Child& process = workers_[slot]->process;
        process.kill();
        if (process.wait() != 128 + SIGKILL) fail("process {} had ended with {}", process.pid(), *process.wait());
    }

    void killOne() {
        const auto slot = static_cast<uint32_t>(random_() % workers_.size());
        const auto delay = std::chrono::microseconds(random_() % 10'000);
        const bool letItStart = random_() % 4 != 0;
        if (slot == kSurvivors[0] || slot == kSurvivors[1]) {
            if (random_() % 2 == 0) return killOne();
            std::this_thread::sleep_for(delay);
            manager_.kill();
            if (manager_.wait() != 128 + SIGKILL) fail("the manager had ended with {}", *manager_.wait());
            manager_ = startManager(context_);
        } else {
            std::this_thread::sleep_for(delay);
            kill(slot);
            // Most successors get to work before the next kill, or a slow machine would see no traffic.
            Worker& successor = start(slot);
            if (letItStart && !successor.progress.awaitArrivals()) fail("a new process has hung or crashed");
        }
    }

    Holdings holdingsOf(uint32_t slot) const {
        const pid_t pid = workers_[slot]->process.pid();
        return {countDescriptors(pid), countSharedMappings(pid)};
    }

    std::vector<std::string> listSockets() const {
        if (Context::at(context_).transport == TransportKind::Kernel) return {};
        return listFolder(context_ + "/peers");
    }

    /// Waits until the survivors have let go of what the storm brought.
    void checkReturn(const std::array<Holdings, 2>& before) const {
        const auto clearShelves = [] {
            const auto isClear = [](uint32_t slot) {
                const sp<IPeer> survivor = lookUp(serverName(slot));
                return survivor && survivor->dropAll() && survivor->liveTokens() == 0;
            };
            return eventually([&] { return std::ranges::all_of(kSurvivors, isClear); }) ? EXIT_SUCCESS : EXIT_FAILURE;
        };
        if (Child::fork(clearShelves).wait(2 * kPatience) != EXIT_SUCCESS) fail("objects outlive their holders");

        for (size_t each = 0; each < before.size(); ++each) {
            Holdings now{};
            const bool returned = eventually([&] {
                now = holdingsOf(kSurvivors[each]);
                return now.descriptors <= before[each].descriptors && now.mappings <= before[each].mappings;
            });
            fmt::print("{}: {} descriptors and {} shared mappings before, {} and {} after\n",
                       each == 0 ? "server" : "client", before[each].descriptors, before[each].mappings,
                       now.descriptors, now.mappings);
            if (!returned) fail("a survivor has leaked");
        }
    }

    const std::string context_;
    std::mt19937 random_;
    Child manager_ = startManager(context_);
    std::array<std::optional<Worker>, kServers + kClients> workers_;
};

}  // namespace

int main(int argc, char** argv) {
    const std::vector<std::string> words(argv + 1, argv + argc);
    const auto number = [&](size_t at) { return static_cast<uint32_t>(std::stoul(words.at(at))); };
    if (words.size() == 3 && words[0] == "--work") work(number(1), number(2));

    uint32_t kills = 1000;
    uint32_t seed = 1;
    for (size_t at = 0; at < words.size(); at += 2) {
        if (at + 1 == words.size() || (words[at] != "--kills" && words[at] != "--seed")) {
            fmt::print(
                "usage: kill_storm [--kills COUNT] [--seed NUMBER]\n"
                "If BINDERPP_CONTEXT names a device, it runs there, and no manager may be running.\n");
            return words[at] == "--help" ? EXIT_SUCCESS : EXIT_FAILURE;
        }
        (words[at] == "--kills" ? kills : seed) = number(at + 1);
    }

    dropRoot();
    const TempFolder folder;
    const char* named = std::getenv("BINDERPP_CONTEXT");
    const bool onDevice = named && Context::at(named).transport == TransportKind::Kernel;
    const Context context = Context::at(onDevice ? named : folder.path());
    ::setenv("BINDERPP_CONTEXT", context.path.c_str(), 1);
    fmt::print("transport: {}\n", context.transport);
    Storm(context.path, seed).run(kills);
    fmt::print("survived {} kills with seed {}\n", kills, seed);
    return EXIT_SUCCESS;
}
