#include <support/Child.h>

#include <fcntl.h>
#include <grp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/single_threaded.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <stdexcept>
#include <string_view>
#include <system_error>
#include <utility>

namespace support {
namespace {

template <class T>
T checked(T result, const char* what) {
    if (result < 0) throw std::system_error(errno, std::generic_category(), what);
    return result;
}

std::string ownPath() {
    std::string path(4096, '\0');
    path.resize(static_cast<size_t>(checked(::readlink("/proc/self/exe", path.data(), path.size()), "readlink")));
    return path;
}

std::optional<Program> search(const std::string& name) {
    std::string folders = ownPath();
    folders.replace(folders.rfind('/'), std::string::npos, ":");
    if (const char* path = std::getenv("PATH")) folders.append(path).append(":");
    for (size_t start = 0, end = 0; (end = folders.find(':', start)) != std::string::npos; start = end + 1) {
        std::string path = name.find('/') == std::string::npos ? folders.substr(start, end - start) + '/' + name : name;
        if (const int fd = ::open(path.c_str(), O_PATH | O_CLOEXEC); fd >= 0) return Program{std::move(path), fd};
    }
    return std::nullopt;
}

std::optional<Program> find(const std::string& name) {
    static std::mutex mutex;
    static std::map<std::string, std::optional<Program>> known;
    const std::lock_guard lock(mutex);
    std::optional<Program>& program = known[name];
    if (!program) program = search(name);
    return program;
}

std::vector<const char*> environmentWith(const std::vector<std::string>& changes) {
    const auto nameOf = [](std::string_view entry) { return entry.substr(0, entry.find('=')); };
    std::vector<const char*> entries;
    for (char** entry = environ; *entry; ++entry) entries.push_back(*entry);
    for (const std::string& change : changes) {
        std::erase_if(entries, [&](const char* entry) { return nameOf(entry) == nameOf(change); });
        if (nameOf(change) != change) entries.push_back(change.c_str());
    }
    entries.push_back(nullptr);
    return entries;
}

void dieWith(pid_t parent) {
    ::syscall(SYS_prctl, PR_SET_PDEATHSIG, SIGKILL);
    if (::syscall(SYS_getppid) != parent) ::syscall(SYS_exit_group, 127);
}

/// Uses vfork, so that no fork handler of the library under test runs. The child shares our memory until it executes,
/// so it makes bare system calls, which no sanitizer intercepts.
[[gnu::noinline]] pid_t start(const Program& program, const char* const* words, const char* const* environment,
                              const int (&streams)[3]) {
    const pid_t parent = ::getpid();
    const pid_t pid = ::vfork();  // NOLINT(bugprone-unsafe-functions)
    if (pid != 0) return pid;
    dieWith(parent);
    for (int stream = 0; stream < 3; ++stream) {
        if (streams[stream] >= 0) ::syscall(SYS_dup3, streams[stream], stream, 0);
    }
    ::syscall(SYS_execve, words[0], words, environment);
    ::syscall(SYS_execveat, program.fd, "", words, environment, AT_EMPTY_PATH);
    ::syscall(SYS_exit_group, 127);
    __builtin_unreachable();
}

/// A file in memory that collects a stream.
class Capture {
public:
    Capture() = default;
    Capture(const Capture&) = delete;
    Capture& operator=(const Capture&) = delete;
    ~Capture() { ::close(fd); }

    std::string text() const {
        std::string text(static_cast<size_t>(checked(::lseek(fd, 0, SEEK_END), "lseek")), '\0');
        checked(::pread(fd, text.data(), text.size(), 0), "pread");
        return text;
    }

    const int fd = checked(::memfd_create("capture", MFD_CLOEXEC), "memfd_create");
};

}  // namespace

Program Program::self() { return {ownPath(), named("/proc/self/exe").fd}; }

Program Program::named(const std::string& name) {
    if (std::optional<Program> program = find(name)) return *program;
    throw std::runtime_error("cannot find the program " + name + " beside this one or on the PATH");
}

Child::Child(const Program& program, const std::vector<std::string>& arguments, const SpawnOptions& options) {
    std::vector<const char*> words{program.path.c_str()};
    for (const std::string& argument : arguments) words.push_back(argument.c_str());
    words.push_back(nullptr);
    const std::vector<const char*> environment = environmentWith(options.environment);
    const int streams[] = {options.input, options.output, options.errors};
    pid_ = checked(start(program, words.data(), environment.data(), streams), "vfork");
}

static bool forkedFromThreads = false;

/// The parent's other threads do not exist in such a child, so whatever they own would count as leaked there.
extern "C" int __lsan_is_turned_off() { return forkedFromThreads; }  // NOLINT(bugprone-reserved-identifier)

Child Child::fork(const std::function<int()>& main) {
    std::fflush(nullptr);
    const pid_t parent = ::getpid();
    if (const pid_t pid = checked(::fork(), "fork"); pid != 0) return Child(pid);
    dieWith(parent);
    forkedFromThreads = !__libc_single_threaded;
    std::exit([&]() noexcept { return main(); }());
}

Child::Child(Child&& other) noexcept { *this = std::move(other); }

Child& Child::operator=(Child&& other) noexcept {
    std::swap(pid_, other.pid_);
    std::swap(status_, other.status_);
    std::swap(stopped_, other.stopped_);
    return *this;
}

std::optional<int> Child::wait(Duration limit) {
    const auto reap = [this] {
        int status = 0;
        if (!status_ && pid_ > 0 && ::waitpid(pid_, &status, WNOHANG) == pid_) {
            status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
        }
        return status_.has_value();
    };
    if (reap() || limit == 0ms) return status_;
    if (const auto pidfd = static_cast<int>(::syscall(SYS_pidfd_open, pid_, 0)); pidfd >= 0) {
        awaitReadable(pidfd, limit);
        ::close(pidfd);
        reap();
    } else {
        eventually(reap, limit);  // The test may have used up its descriptors.
    }
    return status_;
}

void Child::signal(int number) const {
    if (pid_ > 0 && !status_) ::kill(pid_, number);
}

void Child::kill() {
    if (pid_ <= 0) return;
    signal(SIGKILL);
    wait();
}

void Child::stop() {
    stopped_ = true;
    signal(SIGSTOP);
    siginfo_t info{};
    checked(::waitid(P_PID, static_cast<id_t>(pid_), &info, WSTOPPED | WEXITED | WNOWAIT), "waitid");
}

/// A needless SIGCONT may meet the child in its exit, and cancel the stop that LeakSanitizer then waits for.
void Child::resume() {
    if (std::exchange(stopped_, false)) signal(SIGCONT);
}

Outcome run(const Program& program, const std::vector<std::string>& arguments, SpawnOptions options, Duration limit) {
    const Capture output;
    const Capture errors;
    options.output = output.fd;
    options.errors = errors.fd;
    const std::optional<int> status = Child(program, arguments, options).wait(limit);
    if (!status) throw std::runtime_error(program.path + " did not end in time: " + output.text() + errors.text());
    return {*status, output.text(), errors.text()};
}

void dropRoot() {
    if (::geteuid() != 0) return;
    for (const char* name : {"/proc/self/exe", "binderpp-servicemanager", "binderctl"}) find(name);
    int deathSignal = 0;
    ::prctl(PR_GET_PDEATHSIG, &deathSignal);
    checked(::setgroups(0, nullptr), "setgroups");
    checked(::setresgid(kNobody, kNobody, kNobody), "setresgid");
    checked(::setresuid(kNobody, kNobody, kNobody), "setresuid");
    // A change of user clears both. Without the second, /proc/self/fd belongs to root.
    ::prctl(PR_SET_PDEATHSIG, deathSignal);
    ::prctl(PR_SET_DUMPABLE, 1);
    for (const char* variable : {"TMPDIR", "XDG_RUNTIME_DIR"}) ::unsetenv(variable);
}

}  // namespace support
