#pragma once

#include <conformance/harness/Capabilities.h>

#include <string>

namespace harness {

/// A doctest suite of this name gets a context in which no manager runs, and starts its own.
inline constexpr const char* kOwnManager = "own manager";

/// Runs the test cases that doctest's options select, in the context that BINDERPP_CONTEXT names, and gives the exit
/// status. Each has a process of its own, so it may change what a process sets only once, and a hang or a crash fails
/// that test alone. If the context has no manager, it starts one.
int runSuite(int argc, char** argv);

/// The value of BINDERPP_CONTEXT for this test.
std::string contextPath();

/// Ends the test as skipped.
[[noreturn]] void skip(const std::string& reason);

}  // namespace harness
