#pragma once

#include <binderpp/Status.h>

#include <pthread.h>
#include <csignal>
#include <memory>
#include <string>

namespace binderpp::detail {

/// Names this thread, as far as the kernel's 15 characters allow.
inline void nameThisThread(const std::string& name) {
    ::pthread_setname_np(::pthread_self(), name.substr(0, 15).c_str());
}

inline sigset_t allSignals() {
    sigset_t signals;
    ::sigfillset(&signals);
    return signals;
}

/// Runs `body` on a new, detached thread that has the signals in `blocked` blocked. Unlike std::thread, it reports a
/// failure without an exception.
template <class Body>
Status startThread(const sigset_t& blocked, Body body) {
    struct Start {
        sigset_t blocked;
        Body body;
    };
    const auto run = [](void* erased) -> void* {
        const std::unique_ptr<Start> start(static_cast<Start*>(erased));
        ::pthread_sigmask(SIG_SETMASK, &start->blocked, nullptr);
        start->body();
        return nullptr;
    };

    // The thread is born with every signal blocked, so that it takes none that the program keeps for another.
    const sigset_t all = allSignals();
    sigset_t ours;
    pthread_attr_t attributes;
    pthread_t thread{};
    auto* start = new Start{blocked, std::move(body)};
    ::pthread_attr_init(&attributes);
    ::pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    ::pthread_sigmask(SIG_SETMASK, &all, &ours);
    const int error = ::pthread_create(&thread, &attributes, run, start);
    ::pthread_sigmask(SIG_SETMASK, &ours, nullptr);
    ::pthread_attr_destroy(&attributes);
    if (error == 0) return OK;
    delete start;
    return systemFailure(error, "cannot start a thread");
}

}  // namespace binderpp::detail
