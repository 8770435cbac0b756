#pragma once

#include <binderpp/IPCThreadState.h>
#include <binderpp/detail/impl/ProcessState.h>

#include <unistd.h>

namespace binderpp {

BINDERPP_DETAIL_INLINE void IPCThreadState::joinThreadPool() {
    if (detail::Connection* open = detail::orLog(ProcessState::instance().connect())) open->pool().join();
}

BINDERPP_DETAIL_INLINE Result<int> IPCThreadState::setupPolling() { return ProcessState::instance().setupPolling(); }

BINDERPP_DETAIL_INLINE Result<void> IPCThreadState::handlePolledCommands() {
    return ProcessState::instance().connect().and_then([](detail::Connection* open) {
        const bool outer = std::exchange(detail::binderpp_anchor_thread.serving, true);
        Result<void> result = open->transport().handlePolled();
        detail::binderpp_anchor_thread.serving = outer;
        return result;
    });
}

BINDERPP_DETAIL_INLINE pid_t IPCThreadState::getCallingPid() const {
    const auto& caller = detail::binderpp_anchor_thread.caller;
    return caller ? caller->pid : ::getpid();
}

BINDERPP_DETAIL_INLINE uid_t IPCThreadState::getCallingUid() const {
    const auto& caller = detail::binderpp_anchor_thread.caller;
    return caller ? caller->uid : ::geteuid();
}

BINDERPP_DETAIL_INLINE int64_t IPCThreadState::clearCallingIdentity() {
    const uint64_t token = uint64_t{getCallingUid()} << 32 | static_cast<uint32_t>(getCallingPid());
    detail::binderpp_anchor_thread.caller.reset();
    return static_cast<int64_t>(token);
}

BINDERPP_DETAIL_INLINE void IPCThreadState::restoreCallingIdentity(int64_t token) {
    detail::binderpp_anchor_thread.caller = {static_cast<pid_t>(token),
                                             static_cast<uid_t>(static_cast<uint64_t>(token) >> 32)};
}

BINDERPP_DETAIL_INLINE bool IPCThreadState::isServingCall() const {
    return detail::binderpp_anchor_thread.callDepth > 0;
}

}  // namespace binderpp
