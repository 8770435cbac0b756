#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>
#include <vector>

#include "frontend/Messages.h"
#include "frontend/Source.h"

namespace aidlgen {

/// One error or warning.
struct Diagnostic {
    struct Note {
        Location where;
        std::string text;
    };

    bool isError = true;
    Location where;
    std::string text;
    std::vector<Note> notes;

    /// Cites a second place, such as the other side of a clash.
    template <typename... Args>
    Diagnostic& note(Location at, Message<sizeof...(Args)> message, const Args&... args) {
        notes.push_back({at, fmt::vformat(message.text, fmt::make_format_args(args...))});
        return *this;
    }

    /// Adds "did you mean", if one of `candidates` is close to `name`.
    Diagnostic& suggest(std::string_view name, const std::vector<std::string>& candidates);
};

/// The candidate that `name` is most likely a misspelling of; empty if none is close.
std::string_view nearestName(std::string_view name, const std::vector<std::string>& candidates);

/// Collects the diagnostics of a run. The sources that they cite must outlive it.
class Diagnostics {
public:
    /// Errors past this many are counted but not kept.
    static constexpr size_t kMaxErrors = 50;

    /// The result is valid until the next report.
    template <typename... Args>
    Diagnostic& error(Location where, Message<sizeof...(Args)> message, const Args&... args) {
        return add(true, where, message.text, fmt::make_format_args(args...));
    }

    template <typename... Args>
    Diagnostic& warning(Location where, Message<sizeof...(Args)> message, const Args&... args) {
        return add(false, where, message.text, fmt::make_format_args(args...));
    }

    bool failed() const { return errorCount_ > 0; }
    size_t errorCount() const { return errorCount_; }

    /// Whether further errors go unseen, so that effort on them is wasted.
    bool full() const { return errorCount_ >= kMaxErrors; }

    const std::vector<Diagnostic>& all() const { return kept_; }

    /// The report as a compiler prints it, with source lines and carets. It holds no control codes but line ends.
    std::string render(bool withWarnings = true) const;

private:
    Diagnostic& add(bool isError, Location where, std::string_view text, fmt::format_args args);

    std::vector<Diagnostic> kept_;
    Diagnostic dropped_;
    size_t errorCount_ = 0;
};

}  // namespace aidlgen
