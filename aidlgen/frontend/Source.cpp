#include "frontend/Source.h"

#include <binderpp/detail/Unicode.h>

#include <optional>

namespace aidlgen {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kReplacement = 0xfffd;
constexpr char32_t kByteOrderMark = 0xfeff;

constexpr bool isScalar(char32_t point) { return point <= 0x10ffff && (point < 0xd800 || point > 0xdfff); }

void appendUtf8(std::string& out, char32_t point) {
    const int tail = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    constexpr char32_t kLead[] = {0x00, 0xc0, 0xe0, 0xf0};
    out += static_cast<char>(kLead[tail] | point >> (6 * tail));
    for (int i = tail - 1; i >= 0; --i) out += static_cast<char>(0x80 | (point >> (6 * i) & 0x3f));
}

/// Takes one code point off the front of `text`; or, where that is not UTF-8, one byte.
char32_t takeUtf8(std::string_view& text) {
    std::string_view rest = text;
    const char32_t point = binderpp::detail::takeCodePoint(rest);
    const bool isValid = point != binderpp::detail::kNoCodePoint;
    text = isValid ? rest : text.substr(1);
    return isValid ? point : kReplacement;
}

/// UTF-16 or UTF-32.
struct WideEncoding {
    size_t width;
    bool bigEndian;

    char32_t takeUnit(std::string_view& bytes) const {
        char32_t unit = 0;
        for (size_t i = 0; i < width; ++i) {
            unit = unit << 8 | static_cast<unsigned char>(bytes[bigEndian ? i : width - 1 - i]);
        }
        bytes.remove_prefix(width);
        return unit;
    }

    std::string toUtf8(std::string_view bytes) const {
        std::string text;
        while (bytes.size() >= width) {
            char32_t point = takeUnit(bytes);
            if (point >= 0xd800 && point < 0xdc00 && bytes.size() >= width) {
                std::string_view rest = bytes;
                if (const char32_t low = takeUnit(rest); low >= 0xdc00 && low <= 0xdfff) {
                    point = 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
                    bytes = rest;
                }
            }
            appendUtf8(text, isScalar(point) ? point : kReplacement);
        }
        return text;
    }
};

/// AIDL starts with a byte-order mark or an ASCII character, so the first unit gives a wide encoding away.
std::optional<WideEncoding> detectWideEncoding(std::string_view bytes) {
    for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
        if (bytes.size() < encoding.width) continue;
        std::string_view rest = bytes;
        const char32_t first = encoding.takeUnit(rest);
        if (first == kByteOrderMark || (first > 0 && first < 0x80)) return encoding;
    }
    return std::nullopt;
}

bool isPlainAscii(std::string_view text) {
    unsigned char special = 0;  // No early exit, so that the compiler can vectorise the loop.
    for (const char byte : text) special |= static_cast<unsigned char>(byte == '\r' ? 0x80 : byte);
    return special < 0x80;
}

constexpr bool isInvisible(char32_t point) {
    return point < 0x20 || (point >= 0x7f && point < 0xa0) || (point >= 0x2028 && point <= 0x202e) ||
           (point >= 0x2066 && point <= 0x2069);
}

}  // namespace

std::string decodeText(std::string bytes) {
    if (const auto encoding = detectWideEncoding(bytes)) bytes = encoding->toUtf8(bytes);
    if (bytes.ends_with('\x1a')) bytes.pop_back();  // The end-of-file mark of DOS tools.
    if (isPlainAscii(bytes)) return bytes;

    std::string text;
    text.reserve(bytes.size());
    for (std::string_view rest = bytes; !rest.empty();) {
        const char32_t point = takeUtf8(rest);
        if (point == kByteOrderMark && text.empty()) continue;
        if (point == '\r' && rest.starts_with("\n"sv)) continue;
        appendUtf8(text, point == '\r' ? '\n' : point);
    }
    return text;
}

std::string printable(std::string_view text) {
    unsigned char special = 0;
    for (const char byte : text) special |= static_cast<unsigned char>(byte < ' ' || byte > '~');
    if (special == 0) return std::string(text);

    std::string out;
    while (!text.empty()) {
        const char32_t point = takeUtf8(text);
        appendUtf8(out, isInvisible(point) ? ' ' : point);
    }
    return out;
}

}  // namespace aidlgen
