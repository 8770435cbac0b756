#pragma once

#include <binderpp/IBinder.h>

#include <chrono>
#include <stdexcept>
#include <string>
#include <vector>

namespace binderctl {

using namespace binderpp;

/// What the command line says, beyond the command's name.
struct Request {
    std::vector<std::string> operands;
    std::chrono::duration<double> timeout{};
    bool json = false;
    bool namesOnly = false;
    std::vector<std::string> aidlFiles;
    std::vector<std::string> includeRoots;
    std::string policy;
    std::string android;
};

/// Each returns the exit status, or throws a Failure.
int list(const Request& request);
int ping(const Request& request);
int wait(const Request& request);
int watch(const Request& request);
int dump(const Request& request);
int shell(const Request& request);
int describe(const Request& request);
int call(const Request& request);
int doctor(const Request& request);
int run(const Request& request);

/// Ends the command. Its text may quote a service, and is made safe when it is printed.
struct Failure : std::runtime_error {
    template <class... Args>
    explicit Failure(fmt::format_string<Args...> format, Args&&... args)
        : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

inline void must(const Status& status) {
    if (!status.isOk()) throw Failure("{}", status);
}

template <class T>
T must(Result<T> result) {  // NOLINT(performance-unnecessary-value-param): it is moved from, unless T is void.
    must(result.error());
    if constexpr (!std::is_void_v<T>) return *std::move(result);
}

// Services.cpp alone includes the transports, which take long to compile. The other commands reach them through these.

/// Opens the context. It must come before any call.
void openContext();

/// The service, or a Failure that suggests the nearest name.
sp<IBinder> findService(const std::string& name);

Result<int32_t> runShellCommand(const sp<IBinder>& service, int in, int out, int err,
                                const std::vector<std::string>& args);

/// The manager's pid and dialect in words, or why it cannot be reached. It does not wait for one.
Result<std::string> describeManager();

}  // namespace binderctl
