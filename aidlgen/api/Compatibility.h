#pragma once

#include "frontend/Frontend.h"

/// Both compare the inputs of two analysed front ends, and cite the sources of either.
namespace aidlgen::api {

/// Reports each change after which old and new peers would no longer understand each other.
void checkCompatible(const Frontend& older, const Frontend& newer, Diagnostics& diagnostics);

/// Reports each type that is not the same in both.
void checkEqual(const Frontend& older, const Frontend& newer, Diagnostics& diagnostics);

}  // namespace aidlgen::api
