#pragma once

// The processes, threads and connections that a test of the driver starts from.

#include <sys/types.h>

#include <atomic>
#include <functional>
#include <thread>

#include "Endpoint.h"

namespace raw {

/// A forked process, killed with its owner. It exits with 1 if `body` throws.
class Child {
public:
    explicit Child(const std::function<void()>& body);
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child() { kill(); }

    pid_t pid() const { return pid_; }
    /// The exit status, or minus the signal.
    int wait();
    void kill();

private:
    pid_t pid_;
};

/// A pipe, as a descriptor to send or as a signal between processes.
class Pipe {
public:
    Pipe();
    Pipe(const Pipe&) = delete;
    Pipe& operator=(const Pipe&) = delete;
    ~Pipe();

    int writeEnd() const { return ends_[1]; }
    void signal() const;
    void await() const;
    /// Closes this write end, and tells whether that was the last one anywhere.
    bool closeAndSeeEnd();

private:
    int ends_[2]{};
};

/// A thread that is asleep in a read of a blocking endpoint by the time the constructor returns.
class Sleeper {
public:
    /// The thread writes `first`, then reads once.
    explicit Sleeper(const Endpoint& endpoint, const Commands& first = Commands().add(BC_ENTER_LOOPER));
    Sleeper(const Sleeper&) = delete;
    Sleeper& operator=(const Sleeper&) = delete;
    ~Sleeper();

    bool asleep() const;
    /// Sends it a signal whose handler asks for SA_RESTART.
    void interrupt();
    Exchange join();

private:
    std::atomic<pid_t> id_ = 0;
    Exchange result_;
    std::thread thread_;
};

/// A context manager in a process of its own. It remembers the last object that it was given, and hands it out.
class Manager {
public:
    enum Code : uint32_t { kPing = 1, kPublish, kLookUp };

    explicit Manager(const char* device = devicePath());
    /// Returns when the driver has let go of it.
    ~Manager();

private:
    const char* device_;
    Pipe ready_;
    Child process_;
};

inline constexpr binder_uintptr_t kService = 0x1000;

void publish(const Endpoint& owner, binder_uintptr_t id = kService, uint32_t flags = FLAT_BINDER_FLAG_ACCEPTS_FDS);
uint32_t lookUp(const Endpoint& holder);
/// Gives `holder` a strong handle to an object of `owner`.
uint32_t connect(const Endpoint& holder, const Endpoint& owner, binder_uintptr_t id = kService,
                 uint32_t flags = FLAT_BINDER_FLAG_ACCEPTS_FDS);

/// Closes `owner`, and waits until `holder` has heard of its death.
void bury(Endpoint& owner, const Endpoint& holder, uint32_t handle);
/// Closes `manager`, and waits until the context can have another.
void buryManager(Endpoint& manager);

size_t openDescriptors();
std::string readFile(const std::string& path);
void writeFile(const std::string& path, std::string_view text);

/// What our driver shows of the context in debugfs. It is empty when no process has the device open.
std::string driverState();

/// A client with a handle to a server's object.
struct Pair {
    explicit Pair(const EndpointOptions& options = {}) : server(options), client(options) {}

    /// Makes a call and returns it as the server reads it.
    Message deliver(const Payload& payload = {}, uint32_t flags = TF_ACCEPT_FDS) const;
    /// Answers and frees that call, and returns the reply as the client reads it.
    Message answer(const Message& call, const Payload& payload = {}) const;
    /// The errno with which the driver refuses a call, or 0.
    int refusal(const Payload& payload, uint32_t flags = 0) const;

    Manager manager;
    Endpoint server;
    Endpoint client;
    uint32_t service = connect(client, server);
};

}  // namespace raw
