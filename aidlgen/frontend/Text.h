#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace aidlgen {

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }
constexpr bool isLower(char c) { return c >= 'a' && c <= 'z'; }
constexpr bool isUpper(char c) { return c >= 'A' && c <= 'Z'; }
constexpr bool isWordCharacter(char c) { return isLower(c) || isUpper(c) || isDigit(c) || c == '_'; }
constexpr char toLower(char c) { return isUpper(c) ? static_cast<char>(c - 'A' + 'a') : c; }

/// Whether `text` is what AIDL allows between quotes: printable ASCII with no backslash or quote.
constexpr bool isPlainText(std::string_view text) {
    for (const char c : text) {
        if (c < ' ' || c > '~' || c == '\\' || c == '"') return false;
    }
    return true;
}

/// Appends each part to `out`.
void append(std::string& out, const auto&... parts) { ((out += parts), ...); }

std::string concat(const auto&... parts) {
    std::string out;
    append(out, parts...);
    return out;
}

/// What `spell` makes of each item, with `separator` between.
std::string join(const auto& items, std::string_view separator, const auto& spell) {
    std::string out;
    std::string_view before;
    for (const auto& item : items) {
        append(out, before, spell(item));
        before = separator;
    }
    return out;
}

std::string join(const auto& texts, std::string_view separator) {
    return join(texts, separator, [](const auto& text) -> const auto& { return text; });
}

/// `number` in exactly `count` digits of `base`, which is at most 16.
inline std::string digitsOf(uint32_t number, uint32_t base, size_t count) {
    std::string digits(count, '0');
    for (size_t i = count; i-- > 0; number /= base) digits[i] = "0123456789abcdef"[number % base];
    return digits;
}

/// Takes what precedes the first `separator` off `text`, with the separator; all of it if there is none.
constexpr std::string_view takeUntil(std::string_view& text, char separator) {
    const std::string_view head = text.substr(0, text.find(separator));
    text.remove_prefix(head.size() < text.size() ? head.size() + 1 : head.size());
    return head;
}

constexpr std::string_view trim(std::string_view text) {
    const size_t first = text.find_first_not_of(" \t\n");
    return first == text.npos ? std::string_view() : text.substr(first, text.find_last_not_of(" \t\n") + 1 - first);
}

inline std::string replaceAll(std::string_view text, char from, std::string_view to) {
    std::string out;
    for (const char c : text) out += c == from ? to : std::string_view(&c, 1);
    return out;
}

/// `C` of `a.b.C`.
constexpr std::string_view lastComponent(std::string_view name) { return name.substr(name.rfind('.') + 1); }

/// `a.b` of `a.b.C`; empty for a name with no dot.
constexpr std::string_view qualifierOf(std::string_view name) {
    const size_t dot = name.rfind('.');
    return name.substr(0, dot == name.npos ? 0 : dot);
}

inline std::string qualify(std::string_view scope, std::string_view name) {
    return scope.empty() ? std::string(name) : concat(scope, '.', name);
}

/// `a/b/C.h` for `a.b.C` and `.h`.
inline std::string pathOfName(std::string_view fullName, std::string_view suffix) {
    return concat(replaceAll(fullName, '.', "/"), suffix);
}

constexpr std::string_view fileName(std::string_view path) { return path.substr(path.rfind('/') + 1); }

/// Whether `word` is one of the space-separated `words`.
constexpr bool isOneOf(std::string_view word, std::string_view words) {
    if (word.empty()) return false;
    for (size_t at = words.find(word); at != words.npos; at = words.find(word, at + 1)) {
        const size_t end = at + word.size();
        if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ')) return true;
    }
    return false;
}

}  // namespace aidlgen
