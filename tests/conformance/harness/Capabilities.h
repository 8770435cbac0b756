#pragma once

#include <string_view>

namespace harness {

/// Something beyond Binder's own model.
struct Capability {
    std::string_view name;
    bool direct;
    bool kernel;
    std::string_view whyNot;
};

// clang-format off
//                                              name                      direct  kernel
inline constexpr Capability kDeadlineInHandler{"a deadline in a handler", true,   false,
    "a thread can leave a call only by leaving the driver, which would drop the call that it serves"};
inline constexpr Capability kExactRefusals    {"exact refusals",          true,   false,
    "the driver says that there is no room, but not why, nor what the receiver's limit is"};
inline constexpr Capability kLargeLimit       {"a limit of 64 MiB",       true,   false,
    "the driver uses at most 4 MiB of a receive area"};
inline constexpr Capability kBudgetPerSender  {"a budget for each sender", true,  false,
    "all senders share the oneway half of the receive area"};
inline constexpr Capability kRefusalAfterStop {"refusal after a stop",    true,   false,
    "the driver queues calls to a process until that process ends"};
// clang-format on

bool has(const Capability& capability);

/// Skips the test unless the transport has the capability. Call it first.
void need(const Capability& capability);

}  // namespace harness
