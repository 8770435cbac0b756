#pragma once

#include <cstddef>

namespace support {

struct Allocations {
    size_t count = 0;
    size_t bytes = 0;
};

/// What all threads of this process have asked of the heap so far. Link `binderpp_test_allocations`.
Allocations allocationsSoFar();

template <class Body>
Allocations allocationsDuring(Body body) {
    const Allocations before = allocationsSoFar();
    body();
    const Allocations after = allocationsSoFar();
    return {after.count - before.count, after.bytes - before.bytes};
}

}  // namespace support
