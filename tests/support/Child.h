#pragma once

// Real processes for tests. A failure of the machine is thrown as an exception, which doctest reports.

#include <support/Wait.h>

#include <sys/types.h>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace support {

/// An executable file. It is opened at first use and stays open, so it can still be run after `dropRoot`.
struct Program {
    std::string path;
    int fd = -1;

    static Program self();

    /// `name` if it has a slash, else the program of that name beside this one or on the PATH.
    static Program named(const std::string& name);
};

struct SpawnOptions {
    std::vector<std::string> environment;  ///< Changes to ours: "NAME=value" sets a variable, "NAME" removes it.
    int input = -1;                        ///< The standard streams. -1 shares ours.
    int output = -1;
    int errors = -1;
};

/// A child process. It is killed when this object is destroyed, or when the thread that started it ends.
class Child {
public:
    explicit Child(const Program& program, const std::vector<std::string>& arguments = {},
                   const SpawnOptions& options = {});

    /// Forks, and exits with the result of `main`.
    static Child fork(const std::function<int()>& main);

    Child(Child&& other) noexcept;
    Child& operator=(Child&& other) noexcept;
    ~Child() { kill(); }

    pid_t pid() const { return pid_; }
    bool isRunning() { return !wait(0ms); }

    /// The exit code, or 128 plus the signal, or nothing if it still runs after `limit`.
    std::optional<int> wait(Duration limit = kPatience);

    void signal(int number) const;

    /// These return once the signal has taken effect.
    void kill();
    void stop();
    void resume();

private:
    explicit Child(pid_t pid) : pid_(pid) {}

    pid_t pid_ = -1;
    std::optional<int> status_;
    bool stopped_ = false;
};

struct Outcome {
    int status;  ///< As `Child::wait` gives it.
    std::string output;
    std::string errors;
};

/// Runs a program to its end and collects what it prints. It throws if that takes more than `limit`.
Outcome run(const Program& program, const std::vector<std::string>& arguments = {}, SpawnOptions options = {},
            Duration limit = kPatience);

inline constexpr uid_t kNobody = 65534;

/// If this process is root, makes it the user and group kNobody for good. Call it before starting a thread or a child.
/// This program, the service manager, binderctl and every Program used so far can still be run.
void dropRoot();

}  // namespace support
