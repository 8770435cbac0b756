#pragma once

// A program of two files: a service built with exceptions, and the rest without. Both use the library's inline
// functions, and the linker keeps the copies of whichever comes first. In either order, an exception must become an
// error reply.

#include <binderpp/Binder.h>

inline constexpr uint32_t kThrow = 1;

/// An object that throws on kThrow.
binderpp::sp<binderpp::BBinder> makeThrower();
