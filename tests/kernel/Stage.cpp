#include "Stage.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <exception>

namespace raw {
namespace {

[[noreturn]] void manage(const char* device, const Pipe& ready) {
    const Endpoint self({.device = device});
    require(self.control(BINDER_SET_CONTEXT_MGR, nullptr) == 0, "the context has no manager yet");
    self.command(BC_ENTER_LOOPER);
    ready.signal();
    for (uint32_t published = 0;;) {
        const Message call = self.awaitMessage().message;
        Payload answer;
        if (call.code == Manager::kPublish) {
            published = self.keep(call);
        } else {
            if (call.code == Manager::kLookUp) answer.handle(published);
            self.free(call);
        }
        if ((call.flags & TF_ONE_WAY) == 0) self.reply(answer);
    }
}

void awaitDeath(const Endpoint& holder, uint32_t handle, const std::function<void()>& cause) {
    constexpr binder_uintptr_t kCookie = 0xdead;
    holder.command(BC_REQUEST_DEATH_NOTIFICATION, handle, kCookie);
    cause();
    require(holder.await().has(BR_DEAD_BINDER), "the death is reported");
    holder.command(BC_DEAD_BINDER_DONE, kCookie);
    holder.command(BC_CLEAR_DEATH_NOTIFICATION, handle, kCookie);
    require(holder.await().has(BR_CLEAR_DEATH_NOTIFICATION_DONE), "the request is cleared");
}

}  // namespace

Child::Child(const std::function<void()>& body) {
    std::fflush(nullptr);
    pid_ = fork();
    require(pid_ >= 0, "a process can be started");
    if (pid_ != 0) return;
    // The test framework's handlers would report a crash that the parent expects.
    for (const int crash : {SIGBUS, SIGSEGV}) std::signal(crash, SIG_DFL);
    try {
        body();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "in a child: %s\n", error.what());
        _exit(1);
    }
    std::fflush(nullptr);
    _exit(0);
}

int Child::wait() {
    int status = 0;
    waitpid(pid_, &status, 0);
    pid_ = 0;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

void Child::kill() {
    if (pid_ == 0) return;
    ::kill(pid_, SIGKILL);
    wait();
}

Pipe::Pipe() { require(pipe2(ends_, O_CLOEXEC) == 0, "a pipe can be made"); }

Pipe::~Pipe() {
    for (const int end : ends_) close(end);
}

void Pipe::signal() const { require(write(ends_[1], "", 1) == 1, "the pipe takes a byte"); }

void Pipe::await() const {
    pollfd request{ends_[0], POLLIN};
    char byte = 0;
    require(poll(&request, 1, 120'000) == 1 && read(ends_[0], &byte, 1) == 1, "the signal comes in time");
}

bool Pipe::closeAndSeeEnd() {
    close(ends_[1]);
    ends_[1] = -1;
    pollfd request{ends_[0], 0};
    return poll(&request, 1, 20'000) == 1 && (request.revents & POLLHUP) != 0;
}

Sleeper::Sleeper(const Endpoint& endpoint, const Commands& first)
    : thread_([this, &endpoint, first] {
          endpoint.write(first);
          id_ = gettid();
          result_ = endpoint.read();
      }) {
    // The kernel has no event for a thread that falls asleep.
    while (id_ == 0 || !asleep()) usleep(1000);
}

Sleeper::~Sleeper() {
    if (!thread_.joinable()) return;
    interrupt();
    thread_.join();
}

bool Sleeper::asleep() const {
    return readFile("/proc/self/task/" + std::to_string(id_) + "/syscall").starts_with(std::to_string(SYS_ioctl) + " ");
}

void Sleeper::interrupt() {
    struct sigaction action{};
    action.sa_handler = [](int) {};
    action.sa_flags = SA_RESTART;
    sigaction(SIGUSR1, &action, nullptr);
    pthread_kill(thread_.native_handle(), SIGUSR1);
}

Exchange Sleeper::join() {
    thread_.join();
    return result_;
}

Manager::Manager(const char* device) : device_(device), process_([this] { manage(device_, ready_); }) {
    ready_.await();
}

Manager::~Manager() {
    const Endpoint witness({.areaSize = 0, .device = device_});
    witness.command(BC_INCREFS, 0U);
    awaitDeath(witness, 0, [this] { process_.kill(); });
}

void publish(const Endpoint& owner, binder_uintptr_t id, uint32_t flags) {
    owner.call(0, Payload().local(id, BINDER_TYPE_BINDER, flags), 0, Manager::kPublish);
    const Exchange reply = owner.awaitMessage();
    require(reply.has(BR_REPLY), "the manager takes the object");
    owner.free(reply.message);
}

uint32_t lookUp(const Endpoint& holder) {
    holder.call(0, {}, 0, Manager::kLookUp);
    return holder.keep(holder.awaitMessage().message);
}

uint32_t connect(const Endpoint& holder, const Endpoint& owner, binder_uintptr_t id, uint32_t flags) {
    publish(owner, id, flags);
    return lookUp(holder);
}

void bury(Endpoint& owner, const Endpoint& holder, uint32_t handle) {
    awaitDeath(holder, handle, [&] { owner.close(); });
}

void buryManager(Endpoint& manager) {
    const Endpoint witness;
    witness.command(BC_INCREFS, 0U);
    bury(manager, witness, 0);
}

size_t openDescriptors() {
    DIR* folder = opendir("/proc/self/fd");
    require(folder != nullptr, "/proc is mounted");
    size_t count = 0;
    while (readdir(folder) != nullptr) ++count;
    closedir(folder);
    return count;
}

std::string readFile(const std::string& path) {
    const int fd = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    require(fd >= 0, path + " can be read");
    std::string text;
    char chunk[kPage];
    for (ssize_t size = 0; (size = read(fd, chunk, sizeof chunk)) > 0;) text.append(chunk, static_cast<size_t>(size));
    close(fd);
    return text;
}

void writeFile(const std::string& path, std::string_view text) {
    const int fd = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    require(write(fd, text.data(), text.size()) > 0, path + " can be written");
    close(fd);
}

std::string driverState() {
    return readFile("/sys/kernel/debug/binderpp" + std::string(std::strrchr(devicePath(), '/')));
}

Message Pair::deliver(const Payload& payload, uint32_t flags) const {
    client.call(service, payload, flags);
    const Exchange call = server.read();
    require(call.has(BR_TRANSACTION), "the call arrives");
    return call.message;
}

Message Pair::answer(const Message& call, const Payload& payload) const {
    server.acknowledge(server.reply(payload));
    server.free(call);
    const Exchange reply = client.awaitMessage();
    require(reply.has(BR_REPLY), "the reply arrives");
    return reply.message;
}

int Pair::refusal(const Payload& payload, uint32_t flags) const {
    const Exchange result = client.exchange(Commands().call(service, payload, flags));
    return result.has(BR_FAILED_REPLY) ? -client.lastError().param : 0;
}

}  // namespace raw
