// `binderctl run`: one command, with a manager of its own.

#include <binderpp/Context.h>
#include <binderpp/Deadline.h>
#include <binderpp/UniqueFd.h>

#include <sys/prctl.h>
#include <sys/wait.h>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <set>

#include "binderctl/Commands.h"

namespace binderctl {

namespace {

namespace fs = std::filesystem;

// As `env` and `timeout` have them.
constexpr int kCannotRun = 126;
constexpr int kNotFound = 127;

/// A new directory for the direct transport, removed at the end; or the device that BINDERPP_CONTEXT names.
class RunContext {
public:
    RunContext() {
        const Context named = Context::byDefault();
        if (named.origin == Context::Origin::Environment && named.transport == TransportKind::Kernel) return;
        for (const char* parent : {std::getenv("TMPDIR"), std::getenv("XDG_RUNTIME_DIR"), const_cast<char*>("/tmp")}) {
            if (!parent || !*parent) continue;
            std::string path = fs::absolute(parent) / "binderpp-run-XXXXXX";
            if (!::mkdtemp(path.data())) continue;
            directory_ = path;
            ::setenv("BINDERPP_CONTEXT", path.c_str(), 1);
            return;
        }
        throw Failure("cannot make a context in /tmp: {}: set TMPDIR to a folder that you can write",
                      std::generic_category().message(errno));
    }
    RunContext(const RunContext&) = delete;
    RunContext& operator=(const RunContext&) = delete;
    ~RunContext() {
        std::error_code ignored;
        if (!directory_.empty()) fs::remove_all(directory_, ignored);
    }

private:
    fs::path directory_;
};

/// This process's children, which include every orphan below it. None outlives this object.
class Family {
public:
    Family() {
        ::sigemptyset(&awaited_);
        for (const int signal : {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM}) {
            ::sigaddset(&awaited_, signal);
        }
        std::signal(SIGCHLD, SIG_DFL);  // If it were ignored, there would be no exit status to collect.
        ::sigprocmask(SIG_BLOCK, &awaited_, &inherited_);
        ::prctl(PR_SET_CHILD_SUBREAPER, 1);
        strangers_ = children();  // Those of a shell that ended with `exec binderctl`.
    }
    Family(const Family&) = delete;
    Family& operator=(const Family&) = delete;

    /// The manager goes last, so that the others can still call it as they end.
    ~Family() {
        endAllBut(manager_);
        endAllBut(0);
    }

    /// Returns once it answers.
    void startManager(std::vector<std::string> words) {
        int ends[2];
        if (::pipe2(ends, O_CLOEXEC) != 0) must(detail::systemFailure(errno, "cannot make a pipe"));
        const UniqueFd ready(ends[0]);
        UniqueFd announcer(ends[1]);
        words.insert(words.end(), {"--quiet", "--ready-fd", std::to_string(announcer.get())});
        manager_ = spawn(words, [&] {
            ::setsid();  // Ctrl-C is for the command, which may need its manager to end well.
            ::fcntl(announcer.get(), F_SETFD, 0);
            ::unsetenv("NOTIFY_SOCKET");
        });
        announcer.reset();
        if (char line = 0; ::read(ready.get(), &line, 1) != 1) throw Failure("the service manager did not start");
    }

    /// The command's exit code, or 128 plus the signal that ended it.
    int runCommand(const std::vector<std::string>& words) {
        const pid_t command = spawn(words, [] {});
        for (;;) {
            siginfo_t info{};
            const int signal = ::sigwaitinfo(&awaited_, &info);
            // The keyboard signals the whole group, so the command has those already.
            const bool typed = info.si_code == SI_KERNEL && (signal == SIGINT || signal == SIGQUIT);
            if (signal > 0 && signal != SIGCHLD && !typed) ::kill(command, signal);
            int status = 0;
            for (pid_t ended = 0; (ended = ::waitpid(-1, &status, WNOHANG)) > 0;) {
                if (ended == command) return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
            }
        }
    }

private:
    template <class Prepare>
    pid_t spawn(std::vector<std::string> words, Prepare prepare) {
        std::vector<char*> argv;
        argv.reserve(words.size() + 1);
        for (std::string& word : words) argv.push_back(word.data());
        argv.push_back(nullptr);

        const pid_t parent = ::getpid();
        const pid_t child = ::fork();
        if (child < 0) must(detail::systemFailure(errno, "cannot start a process"));
        if (child > 0) return child;
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (::getppid() != parent) ::_exit(kCannotRun);
        prepare();
        ::sigprocmask(SIG_SETMASK, &inherited_, nullptr);
        ::execvp(argv[0], argv.data());
        const int error = errno;
        ::dprintf(STDERR_FILENO, "binderctl: cannot run %s: %s\n", argv[0], std::strerror(error));
        ::_exit(error == ENOENT ? kNotFound : kCannotRun);
    }

    static std::set<pid_t> children() {
        std::set<pid_t> found;
        std::ifstream list(fmt::format("/proc/self/task/{}/children", ::getpid()));
        for (pid_t child = 0; list >> child;) found.insert(child);
        return found;
    }

    /// Asks first, and kills after two seconds. Each death may bring new orphans.
    void endAllBut(pid_t spared) {
        const auto patience = detail::fromNow(std::chrono::seconds(2));
        for (std::set<pid_t> asked;;) {
            while (::waitpid(-1, nullptr, WNOHANG) > 0) continue;
            bool waiting = false;
            for (const pid_t child : children()) {
                if (child == spared || strangers_.contains(child)) continue;
                const bool first = asked.insert(child).second;
                const int signal = detail::Clock::now() >= patience ? SIGKILL : first ? SIGTERM : SIGCONT;
                waiting = ::kill(child, signal) == 0 || waiting;
            }
            if (!waiting) return;
            const timespec pause{0, 100'000'000};
            ::sigtimedwait(&awaited_, nullptr, &pause);
        }
    }

    sigset_t awaited_{};
    sigset_t inherited_{};
    std::set<pid_t> strangers_;
    pid_t manager_ = 0;
};

/// The manager that was built or installed with this program, or else the one on the PATH.
std::string managerProgram() {
    constexpr const char* kName = "binderpp-servicemanager";
    std::error_code error;
    const fs::path beside = fs::read_symlink("/proc/self/exe", error).replace_filename(kName);
    return !error && ::access(beside.c_str(), X_OK) == 0 ? beside.string() : kName;
}

}  // namespace

int run(const Request& request) {
    std::vector<std::string> manager{managerProgram()};
    if (!request.policy.empty()) manager.insert(manager.end(), {"--policy", request.policy});
    if (!request.android.empty()) manager.insert(manager.end(), {"--android", request.android});

    // Signals are held from before the context exists, and the context goes only after all who use it.
    std::optional<RunContext> context;
    Family family;
    context.emplace();
    family.startManager(manager);
    return family.runCommand(request.operands);
}

}  // namespace binderctl
