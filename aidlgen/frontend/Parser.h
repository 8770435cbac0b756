#pragma once

#include "frontend/Diagnostics.h"
#include "frontend/Model.h"

namespace aidlgen {

/// The highest id that a method can have; the codes above it are reserved.
inline constexpr uint32_t kMaxMethodId = 16777114;

/// Fills `file` from its source. After a syntax error it goes on with the next member, so that one run reports many.
void parse(File& file, Diagnostics& diagnostics);

}  // namespace aidlgen
