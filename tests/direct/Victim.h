#pragma once

// The honest process that the tests misbehave towards. It is the manager of its own context.

#include <support/Child.h>

#include <cstdint>
#include <string>

namespace direct_test {

enum Code : uint32_t {
    kEcho = 1,   ///< String[] -> the same.
    kShare,      ///< -> an object, the same one for as long as anyone holds it.
    kIsShared,   ///< -> whether that object lives.
    kKept,       ///< -> an object that the victim holds for good.
    kFile,       ///< -> a descriptor.
    kThread,     ///< -> whether it runs on the thread that kCallTwice starts.
    kCallTwice,  ///< A binder. A new thread calls it twice, and keeps the outcomes.
    kOutcomes,   ///< -> those, as int[].
    kBlock,      ///< Never returns.
};

inline constexpr size_t kVictimDescriptors = 1024;

/// Its context, which is this process's too. It is the same process in every test: none may harm it.
const std::string& context();
support::Child& victim();

}  // namespace direct_test
