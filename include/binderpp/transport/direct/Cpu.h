#pragma once

// What a thread that waits asks of its processor. A prefetch is only a hint: it cannot fault, or change a result.

#include <sched.h>
#include <cstddef>
#include <cstdint>

namespace binderpp::detail::direct {

inline constexpr size_t kCacheLine = 64;

inline uint32_t currentCpu() { return static_cast<uint32_t>(::sched_getcpu()); }

inline void relaxCpu() {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    asm volatile("isb");
#endif
}

inline void prefetchToRead(const std::byte* line) { __builtin_prefetch(line); }

/// Takes the line from the other cores now, so that a store need not wait for that later.
inline void prefetchToWrite(const std::byte* line) {
#if defined(__x86_64__)
    asm volatile("prefetchw (%0)" : : "r"(line));  // Without -mprfchw, the builtin only asks to read.
#else
    __builtin_prefetch(line, 1);
#endif
}

}  // namespace binderpp::detail::direct
