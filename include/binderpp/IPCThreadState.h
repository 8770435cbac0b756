#pragma once

#include <binderpp/ProcessState.h>

#include <sys/types.h>
#include <cstdint>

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
    void joinThreadPool();

    /// For an event loop: declares the program single-threaded, and gives a descriptor that is readable when
    /// `handlePolledCommands` has work. Poll it on this thread, level-triggered. Do not read it or close it.
    Result<int> setupPolling();

    /// Serves the calls, deaths and releases that are waiting, and does not wait for more.
    Result<void> handlePolledCommands();

    /// Who made the call that this thread serves, on the kernel's word. Outside a call it is this process. In a oneway
    /// call the pid is 0, because the sender may be gone and its pid reused.
    pid_t getCallingPid() const;
    uid_t getCallingUid() const;

    /// Makes the caller look like this process, so that local code does not check the caller's rights. Returns a token
    /// for `restoreCallingIdentity`. The end of the call restores it too.
    [[nodiscard]] int64_t clearCallingIdentity();

    void restoreCallingIdentity(int64_t token);

    /// Whether this thread is in a call from another process.
    bool isServingCall() const;

private:
    IPCThreadState() = default;
};

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/IPCThreadState.h>
#endif
