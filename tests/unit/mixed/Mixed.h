#pragma once

// A program of two files, one built with exceptions and one without. Both use the library's inline functions, and the
// linker keeps the copies of whichever comes first. In either order, an exception must become an error reply.

#include <binderpp/IPCThreadState.h>

inline constexpr uint32_t kThrow = 1;

/// Becomes the context's manager, with an object that throws on kThrow, and serves for ever.
int serveThrowingObject();
