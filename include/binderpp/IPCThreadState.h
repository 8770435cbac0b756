#pragma once

#include <binderpp/ProcessState.h>

#include <unistd.h>

namespace binderpp {

/// The calling thread's part in Binder. Every method acts on the thread that calls it.
class IPCThreadState {
public:
    static IPCThreadState* self() {
        static IPCThreadState stateless;
        return &stateless;
    }

    /// Serves calls on this thread until `ProcessState::stopServing`, and returns once no handler runs any more.
    /// If the context cannot be used, it logs why and returns at once.
    void joinThreadPool() {
        if (detail::Connection* open = ProcessState::orLog(ProcessState::instance().connect())) open->pool().join();
    }

    /// For an event loop: declares the program single-threaded, and gives a descriptor that is readable when
    /// `handlePolledCommands` has work. Poll it on this thread, level-triggered. Do not read it or close it.
    Result<int> setupPolling() { return ProcessState::instance().setupPolling(); }

    /// Serves the calls, deaths and releases that are waiting, and does not wait for more.
    Result<void> handlePolledCommands() {
        return ProcessState::instance().connect().and_then([](detail::Connection* open) {
            const bool outer = std::exchange(state().serving, true);
            Result<void> result = open->transport().handlePolled();
            state().serving = outer;
            return result;
        });
    }

    /// Who made the call that this thread serves, on the kernel's word. Outside a call it is this process. In a oneway
    /// call the pid is 0, because the sender may be gone and its pid reused.
    pid_t getCallingPid() const { return state().caller ? state().caller->pid : ::getpid(); }
    uid_t getCallingUid() const { return state().caller ? state().caller->uid : ::geteuid(); }

    /// Makes the caller look like this process, so that local code does not check the caller's rights. Returns a token
    /// for `restoreCallingIdentity`. The end of the call restores it too.
    [[nodiscard]] int64_t clearCallingIdentity() {
        const uint64_t token = uint64_t{getCallingUid()} << 32 | static_cast<uint32_t>(getCallingPid());
        state().caller.reset();
        return static_cast<int64_t>(token);
    }

    void restoreCallingIdentity(int64_t token) {
        state().caller = {static_cast<pid_t>(token), static_cast<uid_t>(static_cast<uint64_t>(token) >> 32)};
    }

    /// Whether this thread is in a call from another process.
    bool isServingCall() const { return state().callDepth > 0; }

private:
    IPCThreadState() = default;
    static detail::ThreadState& state() { return detail::binderpp_anchor_thread; }
};

}  // namespace binderpp
