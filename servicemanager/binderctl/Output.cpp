#include "binderctl/Output.h"

#include <binderpp/String16.h>
#include <fmt/ranges.h>

#include <bit>

#include "binderctl/Commands.h"
#include "frontend/Diagnostics.h"

namespace binderctl {

namespace {

/// Control characters, line separators, and the marks that reorder text.
bool isControl(char16_t unit) {
    return unit < 0x20 || (unit >= 0x7f && unit < 0xa0) || unit == 0x061c || unit == 0x200e || unit == 0x200f ||
           (unit >= 0x2028 && unit <= 0x202e) || (unit >= 0x2066 && unit <= 0x2069);
}

enum class Style { Line, Text, Quoted };

std::string escape(std::string_view text, Style style) {
    std::string out;
    while (!text.empty()) {
        const auto lead = static_cast<uint8_t>(text.front());
        std::string_view character = text.substr(0, static_cast<size_t>(std::max(1, std::countl_one(lead))));
        const String16 units = lead < 0x80 ? String16(1, lead) : toUtf16(character).value_or(u"");
        if (units.empty()) {
            character = text.substr(0, 1);
            out += style == Style::Quoted ? "\\ufffd" : fmt::format("\\x{:02x}", lead);
        } else if (lead == '\n' || lead == '\t') {
            out += style == Style::Text ? character : lead == '\n' ? "\\n" : "\\t";
        } else if (isControl(units[0])) {
            out += style != Style::Quoted && lead < 0x80 ? fmt::format("\\x{:02x}", lead)
                                                         : fmt::format("\\u{:04x}", static_cast<unsigned>(units[0]));
        } else {
            if (style == Style::Quoted && (lead == '"' || lead == '\\')) out += '\\';
            out += character;
        }
        text.remove_prefix(character.size());
    }
    return out;
}

}  // namespace

std::string safeLine(std::string_view text) { return escape(text, Style::Line); }
std::string safeText(std::string_view text) { return escape(text, Style::Text); }
std::string jsonString(std::string_view text) { return '"' + escape(text, Style::Quoted) + '"'; }
std::string jsonArray(const std::vector<std::string>& values) { return fmt::format("[{}]", fmt::join(values, ",")); }

void print(std::string_view text, std::FILE* stream) {
    if (std::fwrite(text.data(), 1, text.size(), stream) != text.size() || std::fflush(stream) != 0) {
        throw Failure("cannot write the output: {}", std::generic_category().message(errno));
    }
}

std::string suggestion(std::string_view name, const std::vector<std::string>& candidates) {
    const std::string_view nearest = aidlgen::nearestName(name, candidates);
    return nearest.empty() ? "" : fmt::format(" (did you mean '{}'?)", nearest);
}

}  // namespace binderctl
