#pragma once

#include <binderpp/detail/LoadOnce.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

namespace binderpp::detail {

// Runs of ASCII are converted a block at a time. The compiler turns these vectors into SSE2 on x86-64, NEON on aarch64.
inline constexpr size_t kAsciiBlock = 16;
using AsciiBytes = uint8_t __attribute__((vector_size(kAsciiBlock)));
using WordPair = uint64_t __attribute__((vector_size(16)));

/// Whether the `Blocks` blocks at `text` are all ASCII.
template <size_t Blocks>
bool isAscii(const char* text) {
    WordPair all{};
#pragma GCC unroll 8
    for (size_t block = 0; block < Blocks; ++block) {
        WordPair words;
        std::memcpy(&words, text + block * kAsciiBlock, sizeof words);
        all |= words;
    }
    return ((all[0] | all[1]) & 0x8080'8080'8080'8080) == 0;
}

/// The length of the longest prefix of `text` that is whole blocks of ASCII.
inline size_t asciiPrefix(std::string_view text) {
    if (text.size() < kAsciiBlock || !isAscii<1>(text.data())) return 0;
    size_t at = kAsciiBlock;
    while (text.size() - at >= 8 * kAsciiBlock && isAscii<8>(text.data() + at)) at += 8 * kAsciiBlock;
    while (text.size() - at >= kAsciiBlock && isAscii<1>(text.data() + at)) at += kAsciiBlock;
    return at;
}

inline constexpr char32_t kNoCodePoint = 0xffff'ffff;

/// Takes one code point off the front of `text`, which is not empty. Overlong forms and surrogates are malformed.
constexpr char32_t takeCodePoint(std::string_view& text) {
    const auto lead = static_cast<uint8_t>(text[0]);
    const size_t length = lead < 0x80 ? 1 : lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0;
    if (length == 0 || length > text.size()) return kNoCodePoint;
    char32_t point = length == 1 ? lead : lead & (0x7fU >> length);
    for (size_t i = 1; i < length; ++i) {
        const auto next = static_cast<uint8_t>(text[i]);
        if ((next & 0xc0) != 0x80) return kNoCodePoint;
        point = point << 6 | (next & 0x3fU);
    }
    text.remove_prefix(length);
    const bool overlong = (length == 3 && point < 0x800) || (length == 4 && point < 0x10000);
    return overlong || point > 0x10ffff || (point >= 0xd800 && point < 0xe000) ? kNoCodePoint : point;
}

/// How many UTF-16 units `text` takes, or nothing if it is not UTF-8.
inline std::optional<size_t> utf16Length(std::string_view text) {
    size_t units = 0;
    while (!text.empty()) {
        if (const size_t ascii = asciiPrefix(text); ascii > 0) {
            text.remove_prefix(ascii);
            units += ascii;
        } else if (const char32_t point = takeCodePoint(text); point != kNoCodePoint) {
            units += point < 0x10000 ? 1 : 2;
        } else {
            return std::nullopt;
        }
    }
    return units;
}

/// Widens whole blocks of ASCII.
inline void widenAscii(std::string_view text, std::byte* out) {
#pragma GCC unroll 4
    for (size_t at = 0; at < text.size(); at += kAsciiBlock) {
        AsciiBytes bytes;
        std::memcpy(&bytes, text.data() + at, sizeof bytes);
        const AsciiBytes zeros{};
        const AsciiBytes low =
            __builtin_shufflevector(bytes, zeros, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        const AsciiBytes high =
            __builtin_shufflevector(bytes, zeros, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
        std::memcpy(out + 2 * at, &low, sizeof low);
        std::memcpy(out + 2 * at + sizeof low, &high, sizeof high);
    }
}

/// Writes `text` to `out` as UTF-16. `length` is what `utf16Length` gave for it.
inline void encodeUtf16(std::string_view text, size_t length, std::byte* out) {
    const bool allAscii = length == text.size();
    const auto put = [&out](char32_t unit) {
        const auto narrow = static_cast<char16_t>(unit);
        std::memcpy(out, &narrow, sizeof narrow);
        out += sizeof narrow;
    };
    while (!text.empty()) {
        const size_t ascii = allAscii ? text.size() & ~(kAsciiBlock - 1) : asciiPrefix(text);
        if (ascii > 0) {
            widenAscii(text.substr(0, ascii), out);
            text.remove_prefix(ascii);
            out += 2 * ascii;
        } else if (const char32_t point = takeCodePoint(text); point < 0x10000) {
            put(point);
        } else {
            put(0xd800 + ((point - 0x10000) >> 10));
            put(0xdc00 + (point & 0x3ff));
        }
    }
}

/// Narrows `Blocks` blocks of units, and returns whether they were all ASCII. If not, `out` holds nonsense.
template <size_t Blocks>
bool narrowAscii(const std::byte* in, char* out) {
    WordPair all{};
#pragma GCC unroll 8
    for (size_t at = 0; at < Blocks * kAsciiBlock; at += kAsciiBlock) {
        AsciiBytes low;
        AsciiBytes high;
        std::memcpy(&low, in + 2 * at, sizeof low);
        std::memcpy(&high, in + 2 * at + sizeof low, sizeof high);
        asm volatile("" : : : "memory");  // As in loadOnce: the units that are checked are those that are stored.
        all |= reinterpret_cast<WordPair>(low | high);
        const AsciiBytes bytes =
            __builtin_shufflevector(low, high, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
        std::memcpy(out + at, &bytes, sizeof bytes);
    }
    return ((all[0] | all[1]) & 0xff80'ff80'ff80'ff80) == 0;
}

/// Narrows the longest prefix of the `count` units at `in` that is whole blocks of ASCII, and returns its length.
inline size_t narrowAsciiPrefix(const std::byte* in, size_t count, char* out) {
    if (count < kAsciiBlock || !narrowAscii<1>(in, out)) return 0;
    size_t at = kAsciiBlock;
    while (count - at >= 8 * kAsciiBlock && narrowAscii<8>(in + 2 * at, out + at)) at += 8 * kAsciiBlock;
    while (count - at >= kAsciiBlock && narrowAscii<1>(in + 2 * at, out + at)) at += kAsciiBlock;
    return at;
}

/// Sets `text` to the `count` UTF-16 units at `in`, which a peer may be rewriting. Fails on a lone surrogate.
inline bool decodeUtf16(const std::byte* in, size_t count, std::string& text) {
    text.resize(count);  // Right for ASCII. At every step there is a byte of room for each unit that is left.
    size_t size = 0;
    for (size_t at = 0; at < count;) {
        const size_t ascii = narrowAsciiPrefix(in + 2 * at, count - at, text.data() + size);
        at += ascii;
        size += ascii;
        for (const size_t end = std::min(count, at + kAsciiBlock); at < end;) {
            char32_t point = loadOnce<char16_t>(in + 2 * at++);
            if (point < 0x80) {
                text[size++] = static_cast<char>(point);
                continue;
            }
            if (point >= 0xd800 && point < 0xe000) {
                const char32_t low = point < 0xdc00 && at < count ? loadOnce<char16_t>(in + 2 * at++) : 0;
                if (low < 0xdc00 || low >= 0xe000) return false;
                point = 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
            }
            const size_t length = point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
            if (size + length + (count - at) > text.size()) text.resize(size + length + 3 * (count - at));
            text[size++] = static_cast<char>(0xff00U >> length | point >> (6 * (length - 1)));
            for (size_t rest = length - 1; rest-- > 0;)
                text[size++] = static_cast<char>(0x80 | (point >> (6 * rest) & 0x3f));
        }
    }
    text.resize(size);
    return true;
}

}  // namespace binderpp::detail
