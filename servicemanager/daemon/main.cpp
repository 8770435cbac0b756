#include <CLI/CLI.hpp>

#include <binderpp/UniqueFd.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <csignal>

#include "daemon/ServiceManager.h"

namespace binderpp::manager {

namespace {

struct Options {
    std::string context;
    std::string policy;
    bool policyIsOptional = false;
    bool check = false;
    std::string android = std::string(detail::kAndroidDialects[0].name);
    bool vendor = false;
    int readyFd = -1;
};

bool quiet = false;

void writeLog(LogLevel level, std::string_view message) {
    if (quiet && level != LogLevel::Error) return;
    const std::string line = fmt::format("binderpp-servicemanager: {}\n", message);
    [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, line.data(), line.size());
}

int fail(const Status& status) {
    writeLog(LogLevel::Error, status.exceptionMessage().empty() ? toString(status) : status.exceptionMessage());
    return EXIT_FAILURE;
}

/// Speaks systemd's readiness protocol, which is one datagram, if the manager runs as a unit.
void tellSystemd(std::string_view state) {
    const char* variable = std::getenv("NOTIFY_SOCKET");
    const std::string_view path = variable ? variable : "";
    sockaddr_un address{.sun_family = AF_UNIX};
    if (path.empty() || path.size() >= sizeof address.sun_path) return;
    path.copy(address.sun_path, path.size());
    if (path.front() == '@') address.sun_path[0] = '\0';
    const UniqueFd socket(::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
    ::sendto(socket.get(), state.data(), state.size(), MSG_NOSIGNAL, reinterpret_cast<const sockaddr*>(&address),
             static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + path.size()));
}

/// An optional file may be absent only until it has been read once: to lose it later must not lift its rules.
Result<Policy> loadPolicy(Options& options) {
    if (options.policy.empty()) return Policy();
    Result<Policy> policy = Policy::load(options.policy);
    if (options.policyIsOptional && policy.error() == NAME_NOT_FOUND) return Policy();
    if (policy) options.policyIsOptional = false;
    return policy;
}

void reload(Registry& registry, Options& options) {
    tellSystemd("RELOADING=1");
    if (Result<Policy> policy = loadPolicy(options)) {
        registry.setPolicy(*std::move(policy));
        writeLog(LogLevel::Info, options.policy.empty() ? "there is no policy file to reload" : "reloaded the policy");
    } else {
        writeLog(LogLevel::Error, policy.error().exceptionMessage() + "; the old policy stays");
    }
    tellSystemd("READY=1");
}

/// On the direct transport each client costs descriptors.
void raiseDescriptorLimit() {
    rlimit limit{};
    if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
    limit.rlim_cur = limit.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &limit);
}

int serve(Options& options) {
    // Blocked before any thread starts, so that only `sigwait` takes them.
    sigset_t signals;
    ::sigemptyset(&signals);
    for (const int signal : {SIGHUP, SIGINT, SIGTERM}) ::sigaddset(&signals, signal);
    if (!options.check) ::pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    std::signal(SIGPIPE, SIG_IGN);  // The log may be a pipe whose reader has gone.

    const Result<const detail::AndroidDialect*> dialect = detail::dialectNamed(options.android);
    if (!dialect) return fail(dialect.error());
    Result<Policy> policy = loadPolicy(options);
    if (!policy) return fail(policy.error());
    if (options.check && options.policyIsOptional) {
        fmt::print("{} is absent, so the default policy applies\n", options.policy);
        return EXIT_SUCCESS;
    }
    if (options.check) {
        fmt::print("{} is valid: {} rule(s), {} declared instance(s)\n", options.policy, policy->rules.size(),
                   policy->declared.size());
        return EXIT_SUCCESS;
    }

    raiseDescriptorLimit();
    static auto* const registry = new Registry(*std::move(policy));  // Pool threads outlive `main`.
    const detail::Partition partition = options.vendor ? detail::Partition::Vendor : detail::Partition::System;
    if (const auto started = startServing(*registry, options.context, **dialect, partition); !started) {
        return fail(started.error());
    }
    tellSystemd("READY=1");
    if (const UniqueFd ready(options.readyFd); ready && ::write(ready.get(), "\n", 1) != 1) {
        return fail(detail::systemFailure(errno, "cannot write to --ready-fd"));
    }

    for (int signal = 0; ::sigwait(&signals, &signal) == 0 && signal == SIGHUP;) reload(*registry, options);
    tellSystemd("STOPPING=1");
    return EXIT_SUCCESS;
}

}  // namespace

}  // namespace binderpp::manager

int main(int argc, char** argv) {
    using namespace binderpp;
    manager::Options options;
    CLI::App app("The registry of a Binder context's services. SIGHUP reloads the policy.", "binderpp-servicemanager");
    app.set_version_flag("--version", "binderpp-servicemanager " BINDERPP_VERSION);
    app.add_option("--context", options.context, "A Binder device or a directory, in place of BINDERPP_CONTEXT")
        ->type_name("PATH");
    auto* policy = app.add_option("--policy", options.policy, "Who may add, find and list which names (TOML)");
    policy->type_name("FILE");
    app.add_flag("--optional", options.policyIsOptional, "Start with the default policy if the file is absent")
        ->needs(policy);
    app.add_flag("--check", options.check, "Only validate the policy")->needs(policy);
    app.add_option("--android", options.android, "Speak as Android 11, 12, 13, 14, 15r1, 15r10, 15r26 or 16 (default)")
        ->type_name("DIALECT")
        ->envname("BINDERPP_ANDROID");
    app.add_flag("--vendor", options.vendor, "Serve Android's vendor partition, as on /dev/vndbinder");
    app.add_option("--ready-fd", options.readyFd,
                   "Write a line to this descriptor, and close it, once clients can call")
        ->type_name("FD");
    app.add_flag("--quiet", manager::quiet, "Log only the manager's own errors");
    CLI11_PARSE(app, argc, argv);

    setLogSink(manager::writeLog);
    return manager::serve(options);
}
