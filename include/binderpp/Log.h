#pragma once

#include <binderpp/detail/Anchor.h>
#include <fmt/format.h>

#include <unistd.h>
#include <atomic>
#include <cerrno>
#include <string>
#include <string_view>

namespace binderpp {

enum class LogLevel { Info, Warning, Error };

/// Receives one line, without its newline. It is called on any thread, several at once, and at times under the
/// library's locks: it must return quickly and make no Binder call.
using LogSink = void (*)(LogLevel level, std::string_view message);

namespace detail {

extern "C" {
BINDERPP_DETAIL_ANCHOR std::atomic<LogSink> binderpp_anchor_log_sink{nullptr};
}

template <class... Args>
[[gnu::cold]] void log(LogLevel level, fmt::format_string<Args...> format, Args&&... args) {
    const std::string message = fmt::format(format, std::forward<Args>(args)...);
    if (const LogSink sink = binderpp_anchor_log_sink.load(std::memory_order_acquire)) return sink(level, message);

    // One write, so that the lines of several threads and processes do not mix.
    const std::string line = fmt::format("{}: binderpp: {}\n", program_invocation_short_name, message);
    [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, line.data(), line.size());
}

}  // namespace detail

/// Sends the library's log to `sink`, or to standard error if it is null. Returns the sink that it replaces.
inline LogSink setLogSink(LogSink sink) { return detail::binderpp_anchor_log_sink.exchange(sink); }

}  // namespace binderpp
