#pragma once

#include <binderpp/detail/Anchor.h>

#include <algorithm>
#include <chrono>
#include <optional>

namespace binderpp {

namespace detail {

using Clock = std::chrono::steady_clock;
inline constexpr Clock::time_point kNever = Clock::time_point::max();

extern "C" {
BINDERPP_DETAIL_ANCHOR thread_local Clock::time_point binderpp_anchor_deadline = kNever;
}

/// The time `span` from now, or kNever if the clock cannot count that far.
template <class Rep, class Period>
Clock::time_point fromNow(std::chrono::duration<Rep, Period> span) {
    constexpr std::chrono::duration<double> kCentury = std::chrono::hours(24 * 36525);
    if (span >= kCentury) return kNever;
    return Clock::now() + (span > span.zero() ? std::chrono::ceil<Clock::duration>(span) : Clock::duration::zero());
}

}  // namespace detail

/// While it lives, the synchronous calls of this thread to other processes end in TIMED_OUT at the given time.
///
/// The service is not interrupted, so a call that timed out may or may not have run. Its late reply is dropped. An
/// inner deadline can shorten an outer one, but not extend it.
class [[nodiscard]] Deadline {
public:
    explicit Deadline(std::chrono::steady_clock::time_point when) : outer_(detail::binderpp_anchor_deadline) {
        detail::binderpp_anchor_deadline = std::min(outer_, when);
    }
    template <class Rep, class Period>
    explicit Deadline(std::chrono::duration<Rep, Period> limit) : Deadline(detail::fromNow(limit)) {}

    Deadline(const Deadline&) = delete;
    Deadline& operator=(const Deadline&) = delete;
    ~Deadline() { detail::binderpp_anchor_deadline = outer_; }

    /// The deadline in force on this thread, if there is one.
    static std::optional<std::chrono::steady_clock::time_point> current() {
        if (detail::binderpp_anchor_deadline == detail::kNever) return std::nullopt;
        return detail::binderpp_anchor_deadline;
    }

private:
    detail::Clock::time_point outer_;
};

}  // namespace binderpp
