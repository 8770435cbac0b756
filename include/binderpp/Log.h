#pragma once

#include <fmt/format.h>

#include <string_view>
#include <utility>

namespace binderpp {

enum class LogLevel { Info, Warning, Error };

/// Receives one line, without its newline. It is called on any thread, several at once, and at times under the
/// library's locks: it must return quickly and make no Binder call.
using LogSink = void (*)(LogLevel level, std::string_view message);

namespace detail {

void logLine(LogLevel level, std::string_view message);

template <class... Args>
[[gnu::cold]] void log(LogLevel level, fmt::format_string<Args...> format, Args&&... args) {
    logLine(level, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace detail

/// Sends the library's log to `sink`, or to standard error if it is null. Returns the sink that it replaces.
LogSink setLogSink(LogSink sink);

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/Log.h>
#endif
