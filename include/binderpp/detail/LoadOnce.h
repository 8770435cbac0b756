#pragma once

#include <cstddef>
#include <cstring>

namespace binderpp::detail {

/// Reads memory that a peer may be rewriting. The compiler may not repeat the load, so a value that passed a check is
/// the value that gets used.
template <class T>
T loadOnce(const std::byte* from) {
    T value;
    std::memcpy(static_cast<void*>(&value), from, sizeof value);
    asm volatile("" : : : "memory");
    return value;
}

}  // namespace binderpp::detail
