#pragma once

#include <binderpp/Log.h>
#include <binderpp/detail/Anchor.h>
#include <binderpp/detail/Precompiled.h>

#include <unistd.h>
#include <atomic>
#include <cerrno>
#include <string>

namespace binderpp {

namespace detail {

extern "C" {
BINDERPP_DETAIL_ANCHOR std::atomic<LogSink> binderpp_anchor_log_sink{nullptr};
}

BINDERPP_DETAIL_INLINE void logLine(LogLevel level, std::string_view message) {
    if (const LogSink sink = binderpp_anchor_log_sink.load(std::memory_order_acquire)) return sink(level, message);

    // One write, so that the lines of several threads and processes do not mix.
    const std::string line = fmt::format("{}: binderpp: {}\n", program_invocation_short_name, message);
    [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, line.data(), line.size());
}

}  // namespace detail

BINDERPP_DETAIL_INLINE LogSink setLogSink(LogSink sink) { return detail::binderpp_anchor_log_sink.exchange(sink); }

}  // namespace binderpp
