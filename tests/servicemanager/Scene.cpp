#include "Scene.h"

#include <grp.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <fstream>
#include <iostream>
#include <sstream>

namespace scene {

namespace {

std::atomic<bool> anyFailed = false;

/// Lets a forked process learn whether its assertions held.
struct FailureListener final : doctest::IReporter {
    explicit FailureListener(const doctest::ContextOptions& /*options*/) {}

    void log_assert(const doctest::AssertData& assertion) override { anyFailed = anyFailed || assertion.m_failed; }
    void report_query(const doctest::QueryData&) override {}
    void test_run_start() override {}
    void test_run_end(const doctest::TestRunStats&) override {}
    void test_case_start(const doctest::TestCaseData&) override {}
    void test_case_reenter(const doctest::TestCaseData&) override {}
    void test_case_end(const doctest::CurrentTestCaseStats&) override {}
    void test_case_exception(const doctest::TestCaseException&) override {}
    void subcase_start(const doctest::SubcaseSignature&) override {}
    void subcase_end() override {}
    void log_message(const doctest::MessageData&) override {}
    void test_case_skipped(const doctest::TestCaseData&) override {}
};

DOCTEST_REGISTER_LISTENER("failures", 1, FailureListener);

void become(const User& user) {
    REQUIRE(::setgroups(user.groups.size(), user.groups.data()) == 0);
    REQUIRE(::setresgid(user.uid, user.uid, user.uid) == 0);
    REQUIRE(::setresuid(user.uid, user.uid, user.uid) == 0);
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);  // A change of user clears it.
}

support::Child forkActor(const std::function<void()>& body, const std::optional<User>& user) {
    std::cout.flush();
    return support::Child::fork([&] {
        anyFailed = false;
        try {
            if (user) become(*user);
            body();
        } catch (...) {
            anyFailed = true;
        }
        std::cout.flush();
        return anyFailed ? 1 : 0;
    });
}

}  // namespace

Stage::Stage() {
    static const Context given = Context::byDefault();
    const bool onDevice = given.origin == Context::Origin::Environment && given.transport == TransportKind::Kernel;
    REQUIRE(::chmod(folder_.path().c_str(), 0755) == 0);
    if (!onDevice) ::setenv("BINDERPP_CONTEXT", (folder_.path() + "/context").c_str(), 1);
}

void Stage::startManager(std::vector<std::string> arguments) {
    killManager();
    const UniqueFd log(::open((folder_.path() + "/log").c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600));
    arguments.insert(arguments.end(), {"--ready-fd", "1"});
    int ends[2];
    REQUIRE(::pipe2(ends, O_CLOEXEC) == 0);
    const UniqueFd ready(ends[0]);
    UniqueFd announcer(ends[1]);
    manager_.emplace(support::Program::named("binderpp-servicemanager"), arguments,
                     support::SpawnOptions{.output = announcer.get(), .errors = log.get()});
    announcer.reset();
    char line = 0;
    REQUIRE(support::awaitReadable(ready.get()));
    REQUIRE(::read(ready.get(), &line, 1) == 1);
}

std::string Stage::writePolicy(const std::string& text) const {
    std::string path = folder_.path() + "/policy.toml";
    std::ofstream(path) << text;
    return path;
}

bool Stage::managerLogs(const std::string& text) const {
    return eventually([&] {
        std::ostringstream log;
        log << std::ifstream(folder_.path() + "/log").rdbuf();
        return log.str().find(text) != std::string::npos;
    });
}

Cue::Cue() : event_(::eventfd(0, EFD_CLOEXEC | EFD_SEMAPHORE)) {}

void Cue::give() const { ::eventfd_write(event_.get(), 1); }

void Cue::await() const {
    REQUIRE(support::awaitReadable(event_.get(), 2 * kPatience));
    eventfd_t count = 0;
    ::eventfd_read(event_.get(), &count);
}

Actor::Actor(const std::function<void()>& body, const std::optional<User>& user) : child(forkActor(body, user)) {}

Actor serve(const std::string& name, const std::optional<User>& user) {
    const Cue added;
    const auto body = [&] {
        CHECK(manager().addService(name, token()).error() == OK);
        std::cout.flush();
        added.give();
        IPCThreadState::self()->joinThreadPool();
    };
    Actor server(body, user);
    added.await();
    return server;
}

pid_t serverOf(const std::string& name) {
    const Result<sp<IBinder>> service = manager().findService(name);
    return service ? (*service)->getDebugPid().value_or(0) : 0;
}

}  // namespace scene
