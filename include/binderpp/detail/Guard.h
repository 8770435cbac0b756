#pragma once

#include <binderpp/Log.h>
#include <binderpp/detail/Anchor.h>

#include <atomic>
#include <exception>

namespace binderpp::detail {

// If files built with and without -fno-exceptions shared an inline function with a `catch`, link order would decide
// whether the `catch` exists. So only files with exceptions define it, and they publish it for all the others. Binder.h
// includes this, so any file that defines a service does.
using Catcher = bool (*)(void (*run)(void*), void* argument, const char* what);

extern "C" {
BINDERPP_DETAIL_ANCHOR std::atomic<Catcher> binderpp_anchor_catcher{nullptr};
}

#if __cpp_exceptions
inline bool catchEverything(void (*run)(void*), void* argument, const char* what) {
    try {
        run(argument);
        return true;
    } catch (const std::exception& exception) {
        log(LogLevel::Error, "an exception escaped from {}: {}", what, exception.what());
    } catch (...) {
        if (!std::current_exception()) throw;  // Not a C++ exception: the thread is being cancelled.
        log(LogLevel::Error, "an exception escaped from {}", what);
    }
    return false;
}

inline const bool kCatcherPublished = [] {
    Catcher none = nullptr;
    return binderpp_anchor_catcher.compare_exchange_strong(none, catchEverything);
}();
#endif

/// Runs the user's code in `body`. If it throws, logs that against `what` and returns false.
template <class Body>
bool runGuarded(const char* what, Body body) {
    const Catcher catcher = binderpp_anchor_catcher.load(std::memory_order_relaxed);
    if (catcher) return catcher([](void* erased) { (*static_cast<Body*>(erased))(); }, &body, what);
    body();
    return true;
}

}  // namespace binderpp::detail
