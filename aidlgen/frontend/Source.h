#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace aidlgen {

/// The largest source that is read, in bytes.
inline constexpr size_t kMaxSourceSize = size_t{16} << 20;

/// One input text, with the name under which diagnostics cite it.
struct Source {
    std::string path;
    std::string text;
};

/// A stretch of a source. Lines and columns are worked out only when a diagnostic is printed.
struct Location {
    const Source* source = nullptr;  ///< Null for what came from the command line.
    uint32_t offset = 0;
    uint32_t length = 0;
};

/// Turns a file's bytes into valid UTF-8 with LF line ends and no byte-order mark. UTF-16 and UTF-32 are recognised.
/// Nothing marks a legacy code page, so its bytes become U+FFFD; only comments can hold them.
std::string decodeText(std::string bytes);

/// Returns `text` as one line of valid UTF-8 that neither a terminal nor a compiler takes for anything but text:
/// control characters and the marks that reorder text become spaces.
std::string printable(std::string_view text);

/// Whether `byte` continues a UTF-8 sequence.
constexpr bool isContinuation(char byte) { return (static_cast<unsigned char>(byte) & 0xc0) == 0x80; }

}  // namespace aidlgen
