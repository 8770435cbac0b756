// Runs one round of one contestant, with the server and each client in a process of its own, and prints it as JSON.

#include "Harness.h"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <CLI/CLI.hpp>
#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <thread>

namespace {

using namespace bench;
using namespace std::chrono;

/// Long enough for a scheduler that packs new processes onto one core to spread them.
constexpr milliseconds kWarmUp{400};

struct Round {
    Setup setup{"", "echo", 64};
    unsigned milliseconds = 200;
    unsigned pace = 0;  // Microseconds from the start of one call to the next. 0: back to back.
    unsigned clients = 1;
    unsigned idleClients = 0;
    unsigned busyLoops = 0;
    bool oneCore = false;
    bool measureIdle = false;
};

/// What the clients report, in memory that they share with the parent.
struct Tally {
    static constexpr size_t kCapacity = size_t{1} << 24;

    pthread_barrier_t barrier;
    std::atomic<uint64_t> calls;
    std::atomic<int64_t> clientCpu;
    std::atomic<size_t> count;
    uint32_t samples[kCapacity];  // Nanoseconds.
};

int64_t cpuTime(pid_t pid) {
    clockid_t clock{};
    timespec time{};
    require(clock_getcpuclockid(pid, &clock) == 0 && clock_gettime(clock, &time) == 0, "a process has died");
    return time.tv_sec * int64_t{1'000'000'000} + time.tv_nsec;
}

int64_t residentBytes(pid_t pid) {
    std::ifstream file("/proc/" + std::to_string(pid) + "/smaps_rollup");
    int64_t kilobytes = 0;
    for (std::string word; file >> word && word != "Rss:";) {
    }
    file >> kilobytes;
    return kilobytes * 1024;
}

class Children {
public:
    ~Children() {
        for (const pid_t pid : pids_) kill(pid, SIGKILL);
        for (const pid_t pid : pids_) waitpid(pid, nullptr, 0);
    }

    /// Forks, and returns once the child has called the function that `main` is given.
    pid_t start(const std::function<void(const std::function<void()>&)>& main) {
        int ready[2];
        require(pipe(ready) == 0, "pipe");
        const pid_t pid = fork();
        require(pid >= 0, "fork");
        if (pid == 0) {
            prctl(PR_SET_PDEATHSIG, SIGKILL);
            main([&] { require(write(ready[1], "", 1) == 1, "write"); });
            for (;;) pause();
        }
        char byte = 0;
        close(ready[1]);
        require(read(ready[0], &byte, 1) == 1, "a process did not start");
        close(ready[0]);
        return pids_.emplace_back(pid);
    }

private:
    std::vector<pid_t> pids_;
};

void runClient(const Round& round, Tally& tally, const std::function<void()>& ready) {
    const std::unique_ptr<Client> client = connect(round.setup);
    Bytes request(round.setup.size);
    Bytes reply;
    std::iota(request.begin(), request.end(), uint8_t{1});
    std::vector<uint32_t> samples(Tally::kCapacity / 8);
    for (const auto warm = steady_clock::now() + kWarmUp; steady_clock::now() < warm;) {
        client->call(request, reply);
        if (round.pace > 0) std::this_thread::sleep_for(microseconds(round.pace));
    }
    client->drain();
    ready();
    pthread_barrier_wait(&tally.barrier);

    // Oneway calls are counted, not timed: reading the clock would cost as much as a call.
    const unsigned callsPerSample = round.setup.operation == "oneway" ? 256 : 1;
    const int64_t cpuBefore = cpuTime(0);
    const auto first = steady_clock::now();
    size_t count = 0;
    for (auto start = first; start - first < milliseconds(round.milliseconds); ++count) {
        for (unsigned i = 0; i < callsPerSample; ++i) client->call(request, reply);
        const auto end = steady_clock::now();
        samples[count % samples.size()] = static_cast<uint32_t>(nanoseconds(end - start).count() / callsPerSample);
        if (round.pace > 0) std::this_thread::sleep_until(start + microseconds(round.pace));
        start = round.pace > 0 ? steady_clock::now() : end;
    }
    client->drain();
    tally.clientCpu += cpuTime(0) - cpuBefore;
    tally.calls += count * callsPerSample;
    require(round.setup.operation != "echo" || reply == request, "the echo differs from the request");

    count = std::min(count, samples.size());
    std::copy_n(samples.begin(), count, tally.samples + tally.count.fetch_add(count));
    pthread_barrier_wait(&tally.barrier);
    for (;;) pause();  // Stays connected.
}

Tally& shareTally(unsigned processes) {
    void* memory = mmap(nullptr, sizeof(Tally), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    require(memory != MAP_FAILED, "mmap");
    auto& tally = *static_cast<Tally*>(memory);
    pthread_barrierattr_t shared;
    pthread_barrierattr_init(&shared);
    pthread_barrierattr_setpshared(&shared, PTHREAD_PROCESS_SHARED);
    pthread_barrier_init(&tally.barrier, &shared, processes);
    return tally;
}

void run(const Round& round) {
    if (round.oneCore) {
        cpu_set_t one{};
        CPU_SET(static_cast<size_t>(sched_getcpu()), &one);
        sched_setaffinity(0, sizeof one, &one);
    }
    Tally& tally = shareTally(round.clients + 1);
    Children children;
    const pid_t server = children.start([&](const auto& ready) { serve(round.setup, ready); });

    const int64_t residentAlone = residentBytes(server);
    for (unsigned i = 0; i < round.idleClients; ++i) {
        children.start([&](const auto& ready) {
            const std::unique_ptr<Client> client = connect(round.setup);
            Bytes reply;
            client->call(Bytes(round.setup.size), reply);
            for (ready();;) pause();
        });
    }
    const int64_t residentEach = (residentBytes(server) - residentAlone) / std::max(1U, round.idleClients);
    for (unsigned i = 0; i < round.busyLoops; ++i) {
        children.start([](const auto& ready) {
            for (ready();;) asm volatile("");
        });
    }
    for (unsigned i = 0; i < round.clients; ++i)
        children.start([&](const auto& ready) { runClient(round, tally, ready); });

    const int64_t serverBefore = cpuTime(server);
    const auto start = steady_clock::now();
    pthread_barrier_wait(&tally.barrier);
    pthread_barrier_wait(&tally.barrier);
    const duration<double> elapsed = steady_clock::now() - start;
    const int64_t cpu = cpuTime(server) - serverBefore + tally.clientCpu;

    const auto calls = static_cast<double>(tally.calls);
    std::sort(tally.samples, tally.samples + tally.count);
    const auto percentile = [&](size_t rank) {
        const size_t index = tally.count * rank / 100;
        return tally.samples[index] / 1e3;
    };
    std::printf(R"({"median_us": %.3f, "p99_us": %.3f, "cpu_us": %.3f, "calls_per_s": %.0f)", percentile(50),
                percentile(99), static_cast<double>(cpu) / 1e3 / calls, calls / elapsed.count());
    if (round.idleClients > 0) std::printf(R"(, "resident_kib_each": %.1f)", static_cast<double>(residentEach) / 1024);
    if (round.measureIdle) {
        std::this_thread::sleep_for(seconds(3));
        const int64_t before = cpuTime(server);
        std::this_thread::sleep_for(seconds(2));
        std::printf(R"(, "idle_cpu_us_per_s": %.1f)", static_cast<double>(cpuTime(server) - before) / 2e3);
    }
    std::puts("}");
}

}  // namespace

int main(int argc, char** argv) {
    Round round;
    CLI::App app("One round of one contestant. scripts/bench runs them all.");
    app.add_option("--operation", round.setup.operation);
    app.add_option("--size", round.setup.size)->check(CLI::Range(1, 1'000'000));
    app.add_option("--milliseconds", round.milliseconds)->check(CLI::Range(1, 60'000));
    app.add_option("--pace", round.pace, "Microseconds from one call to the next");
    app.add_option("--clients", round.clients)->check(CLI::Range(1, 8));
    app.add_option("--idle-clients", round.idleClients);
    app.add_option("--busy-loops", round.busyLoops);
    app.add_flag("--one-core", round.oneCore);
    app.add_flag("--measure-idle", round.measureIdle, "Also measure the server's CPU time once the calls have ended");
    CLI11_PARSE(app, argc, argv);

    round.setup.folder = std::filesystem::temp_directory_path() / "binderpp-bench-XXXXXX";
    require(mkdtemp(round.setup.folder.data()) != nullptr, "mkdtemp");
    run(round);
    std::filesystem::remove_all(round.setup.folder);
}
