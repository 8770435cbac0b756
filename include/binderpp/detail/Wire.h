#pragma once

#include <binderpp/RefBase.h>
#include <binderpp/detail/Anchor.h>

#include <array>
#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace binderpp {

class IBinder;

namespace detail {

static_assert(std::endian::native == std::endian::little, "Binder's wire format is little-endian");

constexpr uint32_t fourLetters(const char (&letters)[5]) {
    uint32_t packed = 0;
    for (const char letter : std::string_view(letters, 4)) packed = packed << 8 | static_cast<uint8_t>(letter);
    return packed;
}

constexpr size_t roundUp(size_t size, size_t powerOfTwo) { return (size + powerOfTwo - 1) & ~(powerOfTwo - 1); }

enum class ObjectType : uint32_t {
    Local = fourLetters("sb*\x85"),
    Remote = fourLetters("sh*\x85"),
    Descriptor = fourLetters("fd*\x85"),
};

/// A binder or a descriptor among the bytes of a parcel, in the form that the kernel driver takes.
struct FlatObject {
    ObjectType type;
    uint32_t flags;
    uint64_t value;  ///< A local object's id, a handle or a descriptor. Never an address.
    uint64_t cookie;
};
static_assert(sizeof(FlatObject) == 24);

inline constexpr uint32_t kLowestPriority = 0x13;
inline constexpr uint32_t kAcceptsDescriptors = 0x100;
inline constexpr int32_t kNullLength = -1;

/// What differs in a parcel's bytes between versions and partitions of Android. The defaults are Android 16's.
struct WireDialect {
    uint32_t tag = fourLetters("SYST");
    uint8_t localStability = 0x0c;
    bool versionedStability = false;  ///< Android 12 puts the level in the top byte, and a version in the bottom one.
    uint32_t remoteFlags = kLowestPriority;
    uint32_t descriptorFlags = 0;

    constexpr uint32_t stabilityWord(uint8_t level) const {
        return versionedStability ? uint32_t{level} << 24 | 1 : level;
    }

    constexpr std::optional<uint8_t> stabilityLevel(uint32_t word) const {
        const auto level = static_cast<uint8_t>(versionedStability ? word >> 24 : word);
        const bool known = level == 0 || level == 0x03 || level == 0x0c || level == 0x3f;
        return known && stabilityWord(level) == word ? std::optional(level) : std::nullopt;
    }
};

inline constexpr WireDialect kDefaultDialect;

// The floors above fill these in.
extern "C" {
BINDERPP_DETAIL_ANCHOR std::atomic<const WireDialect*> binderpp_anchor_dialect{&kDefaultDialect};
/// Finds handle 0, the one object that a parcel does not list in its table.
BINDERPP_DETAIL_ANCHOR std::atomic<sp<IBinder> (*)()> binderpp_anchor_context_object{nullptr};
}

inline const WireDialect& wireDialect() { return *binderpp_anchor_dialect.load(std::memory_order_acquire); }

/// The descriptor of interface `I` as a request carries it: its length, UTF-16 units, a NUL and padding.
template <class I>
inline constexpr auto kWireDescriptor = [] {
    constexpr std::string_view name = I::descriptor;
    std::array<char16_t, roundUp(2 + name.size() + 1, 2)> units{static_cast<char16_t>(name.size())};
    for (size_t i = 0; i < name.size(); ++i) units[2 + i] = static_cast<char16_t>(name[i]);
    return units;
}();

}  // namespace detail
}  // namespace binderpp
