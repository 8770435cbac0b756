#pragma once

// A manager, and processes that use it. The test program itself never opens the context, so it can fork freely.

#include <binderpp/IPCThreadState.h>
#include <binderpp/IServiceManager.h>
#include <doctest/doctest.h>
#include <support/TempContext.h>

#include <csignal>
#include <future>

namespace scene {

using namespace binderpp;
using namespace std::chrono_literals;
using support::eventually;
using support::kPatience;

/// A new context that any user can enter, or the device that BINDERPP_CONTEXT names.
class Stage {
public:
    Stage();

    /// Ends the manager that runs, if any, and returns once a new one answers.
    void startManager(std::vector<std::string> arguments = {});
    void killManager() { manager_.reset(); }
    support::Child& manager() { return *manager_; }

    /// Writes the policy file, and returns its path.
    std::string writePolicy(const std::string& text) const;
    bool managerLogs(const std::string& text) const;

private:
    support::TempFolder folder_;
    std::optional<support::Child> manager_;
};

/// One event from any process to any other, among those forked after it was made.
class Cue {
public:
    Cue();
    void give() const;
    void await() const;

private:
    UniqueFd event_;
};

struct User {
    uid_t uid;
    std::vector<gid_t> groups{};
};

/// A forked process that runs `body`, in which assertions work. It must have finished, unless it was killed.
class Actor {
public:
    explicit Actor(const std::function<void()>& body, const std::optional<User>& user = {});

    /// Fails the test if an assertion in the body failed.
    void finish() { CHECK(child.wait(3 * kPatience).value_or(-1) == 0); }

    support::Child child;
};

inline void act(const std::function<void()>& body, const std::optional<User>& user = {}) { Actor(body, user).finish(); }

/// A process that has registered `name`, and serves it until it is destroyed.
Actor serve(const std::string& name, const std::optional<User>& user = {});

/// The pid of the process whose object has the name, or 0.
pid_t serverOf(const std::string& name);

inline IServiceManager& manager() { return *defaultServiceManager(); }
inline sp<IBinder> token() { return sp<BBinder>::make(); }

inline bool mentions(const Status& status, std::string_view text) {
    return toString(status).find(text) != std::string::npos;
}

/// Counts the registrations that it hears of.
struct Counter : LocalRegistrationCallback {
    void onServiceRegistration(const std::string& /*name*/, const sp<IBinder>& /*service*/) override { ++count; }
    bool reaches(int wanted) const {
        return eventually([&] { return count >= wanted; });
    }
    std::atomic<int> count = 0;
};

}  // namespace scene

template <>
struct doctest::StringMaker<binderpp::Status> {
    static String convert(const binderpp::Status& status) { return binderpp::toString(status).c_str(); }
};
