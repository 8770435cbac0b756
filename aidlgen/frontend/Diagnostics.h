#pragma once

#include <concepts>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/Messages.h"
#include "frontend/Source.h"

namespace aidlgen {

/// What stands for one `{}` of a message.
struct MessageArgument {
    explicit MessageArgument(std::string_view words) : text(words) {}
    explicit MessageArgument(char symbol) : text(1, symbol) {}
    explicit MessageArgument(std::integral auto number) : text(std::to_string(number)) {}

    std::string text;
};

std::string fillIn(std::string_view text, std::initializer_list<MessageArgument> args);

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
        notes.push_back({at, fillIn(message.text, {MessageArgument(args)...})});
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
        return add(true, where, message.text, {MessageArgument(args)...});
    }

    template <typename... Args>
    Diagnostic& warning(Location where, Message<sizeof...(Args)> message, const Args&... args) {
        return add(false, where, message.text, {MessageArgument(args)...});
    }

    bool failed() const { return errorCount_ > 0; }
    size_t errorCount() const { return errorCount_; }

    /// Whether further errors go unseen, so that effort on them is wasted.
    bool full() const { return errorCount_ >= kMaxErrors; }

    const std::vector<Diagnostic>& all() const { return kept_; }

    /// The report as a compiler prints it, with source lines and carets. It holds no control codes but line ends.
    std::string render(bool withWarnings = true) const;

private:
    Diagnostic& add(bool isError, Location where, std::string_view text, std::initializer_list<MessageArgument> args);

    std::vector<Diagnostic> kept_;
    Diagnostic dropped_;
    size_t errorCount_ = 0;
};

}  // namespace aidlgen
