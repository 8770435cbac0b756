#include "frontend/Diagnostics.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "frontend/Text.h"

namespace aidlgen {
namespace {

/// The edits that turn one name into the other, ignoring case. Swapping neighbours is one edit.
size_t editDistance(std::string_view a, std::string_view b) {
    std::vector<size_t> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
    std::iota(row.begin(), row.end(), size_t{0});
    for (size_t i = 1; i <= a.size(); ++i) {
        older.swap(old);
        old.swap(row);
        row[0] = i;
        for (size_t j = 1; j <= b.size(); ++j) {
            const size_t change = toLower(a[i - 1]) != toLower(b[j - 1]) ? 1 : 0;
            row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + change});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], older[j - 2] + 1);
            }
        }
    }
    return row.back();
}

size_t countCharacters(std::string_view text) {
    return text.size() - static_cast<size_t>(std::count_if(text.begin(), text.end(), isContinuation));
}

/// Prints diagnostics. It indexes the lines of each source once, so that many reports on one file stay cheap.
class Renderer {
public:
    void add(std::string_view severity, Location where, std::string_view text) {
        if (where.source == nullptr) return append(out, "aidlgen: ", severity, ": ", printable(text), '\n');

        const std::string_view all = where.source->text;
        const std::vector<size_t>& starts = lineStarts(*where.source);
        const size_t offset = std::min<size_t>(where.offset, all.size());
        const auto next = std::upper_bound(starts.begin(), starts.end() - 1, offset);
        const std::string_view line = all.substr(next[-1], *next - 1 - next[-1]);
        const size_t column = offset - next[-1];
        const std::string number = std::to_string(next - starts.begin());
        append(out, printable(where.source->path), ':', number, ':',
               std::to_string(countCharacters(line.substr(0, column)) + 1), ": ", severity, ": ", printable(text),
               '\n');
        quote(number, line, column, where.length);
    }

    std::string out;

private:
    void quote(const std::string& number, std::string_view line, size_t column, size_t length) {
        constexpr size_t kContext = 120;  // Of a very long line, only this much on either side is shown.
        const size_t first = column > kContext ? column - kContext : 0;
        const std::string before = printable(line.substr(first, column - first));
        const std::string_view rest = line.substr(column, kContext);
        const size_t marked = std::max<size_t>(countCharacters(rest.substr(0, length)), 1);
        const size_t gutter = std::max<size_t>(number.size(), 5);
        append(out, std::string(gutter - number.size(), ' '), number, " | ", before, printable(rest), '\n');
        append(out, std::string(gutter, ' '), " | ", std::string(countCharacters(before), ' '), '^',
               std::string(marked - 1, '~'), '\n');
    }

    /// Where each line starts, and last where one would start if the text ended in a line end.
    const std::vector<size_t>& lineStarts(const Source& source) {
        std::vector<size_t>& starts = lineStarts_[&source];
        if (!starts.empty()) return starts;
        starts.push_back(0);
        for (size_t at = 0; (at = source.text.find('\n', at)) != std::string::npos;) starts.push_back(++at);
        starts.push_back(source.text.size() + 1);
        return starts;
    }

    std::unordered_map<const Source*, std::vector<size_t>> lineStarts_;
};

}  // namespace

std::string fillIn(std::string_view text, std::initializer_list<MessageArgument> args) {
    std::string out;
    for (const MessageArgument& argument : args) {
        const size_t gap = text.find("{}");
        append(out, text.substr(0, gap), argument.text);
        text.remove_prefix(gap + 2);
    }
    return out += text;
}

std::string_view nearestName(std::string_view name, const std::vector<std::string>& candidates) {
    constexpr size_t kMostEdits = 3;
    std::string_view best;
    size_t bound = std::min(lastComponent(name).size() / 3, kMostEdits) + 1;
    for (const std::string& candidate : candidates) {
        const size_t gap = std::max(name.size(), candidate.size()) - std::min(name.size(), candidate.size());
        if (gap >= bound || candidate == name) continue;
        if (const size_t distance = editDistance(name, candidate); distance < bound) {
            best = candidate;
            bound = distance;
        }
    }
    return best;
}

Diagnostic& Diagnostic::suggest(std::string_view name, const std::vector<std::string>& candidates) {
    if (const std::string_view nearest = nearestName(name, candidates); !nearest.empty()) {
        append(text, "; did you mean '", nearest, "'?");
    }
    return *this;
}

Diagnostic& Diagnostics::add(bool isError, Location where, std::string_view text,
                             std::initializer_list<MessageArgument> args) {
    const bool keep = !full();
    if (isError) ++errorCount_;
    if (!keep) return dropped_ = {};
    return kept_.emplace_back(Diagnostic{isError, where, fillIn(text, args), {}});
}

std::string Diagnostics::render(bool withWarnings) const {
    Renderer renderer;
    for (const Diagnostic& diagnostic : kept_) {
        if (!diagnostic.isError && !withWarnings) continue;
        renderer.add(diagnostic.isError ? "error" : "warning", diagnostic.where, diagnostic.text);
        for (const Diagnostic::Note& note : diagnostic.notes) renderer.add("note", note.where, note.text);
    }
    if (full()) renderer.add("note", {}, msg::kTooManyErrors.text);
    return std::move(renderer.out);
}

}  // namespace aidlgen
