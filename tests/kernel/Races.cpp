// driver-races SECONDS: takes a busy server apart in every way, at random moments. Each of its callers must still get
// an answer, and the driver must end up holding nothing.

#include <sys/epoll.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <random>

#include "Stage.h"

using namespace raw;

namespace {

enum class Sabotage { kUnmap, kClose, kUnmapThenClose, kFlush, kLeaveUnderEpoll, kKill, kCount };

constexpr uint32_t kCallback = 1;  // The first handle that the server receives.

/// Serves until the descriptor is gone. It never looks into the area, which may vanish at any time.
void serve(const Endpoint& self, bool leaveOften) {
    const Payload answer = Payload::ofSize(2 * kPage).local(30).descriptor(STDIN_FILENO);
    Commands next = Commands().add(BC_ENTER_LOOPER);
    for (unsigned turn = 0;; ++turn) {
        const Exchange result = self.exchange(next);
        if (result.error != 0) return;
        next.bytes.erase(0, result.written);
        if (result.has(BR_TRANSACTION) || result.has(BR_REPLY)) {
            next.add(BC_FREE_BUFFER, result.message.data.ptr.buffer);
        }
        const bool called = result.has(BR_TRANSACTION) && (result.message.flags & TF_ONE_WAY) == 0;
        if (called && turn % 3 == 0) {
            next.call(kCallback, answer);
        } else if (called || result.has(BR_REPLY) || result.has(BR_FAILED_REPLY) || result.has(BR_DEAD_REPLY)) {
            next.reply(answer);
        }
        if (leaveOften && turn % 5 == 0) self.control(BINDER_THREAD_EXIT, nullptr);
    }
}

[[noreturn]] void runVictim(Sabotage sabotage, unsigned delay, const Pipe& published) {
    Endpoint self({.blocking = true});
    publish(self);
    published.signal();
    self.keep(self.awaitMessage().message);
    const int epoll = epoll_create1(0);
    epoll_event event{EPOLLIN};
    epoll_ctl(epoll, EPOLL_CTL_ADD, self.fd(), &event);
    for (int i = 0; i < 2; ++i) std::thread(serve, std::cref(self), sabotage == Sabotage::kLeaveUnderEpoll).detach();

    usleep(delay);
    if (sabotage == Sabotage::kUnmap || sabotage == Sabotage::kUnmapThenClose) self.unmap();
    if (sabotage == Sabotage::kClose || sabotage == Sabotage::kUnmapThenClose) close(self.fd());
    for (int i = 0; i < 20 && sabotage != Sabotage::kKill; ++i) {
        if (sabotage == Sabotage::kFlush) close(dup(self.fd()));
        epoll_wait(epoll, &event, 1, 1);
    }
    for (;;) raise(SIGKILL);
}

void dispose(const Endpoint& self, const Message& message) {
    if (message.offsets_size != 0) close(static_cast<int>(message.object<binder_fd_object>(1).fd));
    self.free(message);
}

/// Calls until the server is dead, and counts the replies.
void pester(const Endpoint& self, uint32_t service, std::atomic<long>& replies) {
    const Payload payload = Payload::ofSize(3 * kPage).local(40).descriptor(STDIN_FILENO);
    while (!self.oneway(service, payload).has(BR_DEAD_REPLY)) {
        self.call(service, payload);
        Exchange result = self.awaitMessage();
        while (result.has(BR_TRANSACTION)) {
            dispose(self, result.message);
            self.write(Commands().reply({}));
            result = self.awaitMessage();
        }
        if (!result.has(BR_REPLY)) continue;
        dispose(self, result.message);
        ++replies;
    }
}

void race(Sabotage sabotage, unsigned delay, std::atomic<long>& replies) {
    const Manager manager;
    const Pipe published;
    Child victim([&] { runVictim(sabotage, delay, published); });
    published.await();
    const Endpoint client;
    const uint32_t service = lookUp(client);
    client.acknowledge(client.oneway(service, Payload().local(kService)));
    std::thread second(pester, std::cref(client), service, std::ref(replies));
    pester(client, service, replies);
    second.join();
    require(victim.wait() == -SIGKILL, "the server lives until it is killed");
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 2) return std::fputs("usage: driver-races SECONDS\n", stderr), 2;
    const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(std::stoi(argv[1]));
    constexpr int kKinds = static_cast<int>(Sabotage::kCount);
    std::minstd_rand random;
    std::atomic<long> replies = 0;
    int rounds = 0;
    for (; std::chrono::steady_clock::now() < end || rounds < kKinds || replies == 0; ++rounds) {
        race(static_cast<Sabotage>(rounds % kKinds), static_cast<unsigned>(random() % 100'000), replies);
        require(driverState().empty(), "no process is left");
    }
    std::printf("%d servers taken apart amid %ld round trips\n", rounds, replies.load());
}
