#pragma once

#include <poll.h>
#include <algorithm>
#include <cerrno>
#include <chrono>
#include <thread>

namespace support {

using namespace std::chrono_literals;
using Duration = std::chrono::milliseconds;

/// How long a test waits for something that must happen. It only tells a hang from a slow machine.
inline constexpr Duration kPatience = 60s;

/// Waits until `fd` is readable or hung up. False if `limit` passes first.
inline bool awaitReadable(int fd, Duration limit = kPatience) {
    pollfd entry{fd, POLLIN, 0};
    int ready = 0;
    do {
        ready = ::poll(&entry, 1, static_cast<int>(limit.count()));
    } while (ready < 0 && errno == EINTR);
    return ready > 0;
}

/// Asks again, ever less often, until `holds()`. False if `limit` passes first. For states that announce no event.
template <class Predicate>
bool eventually(Predicate holds, Duration limit = kPatience) {
    const auto end = std::chrono::steady_clock::now() + limit;
    for (Duration pause = 1ms; !holds(); pause = std::min(2 * pause, 50ms)) {
        if (std::chrono::steady_clock::now() >= end) return false;
        std::this_thread::sleep_for(pause);
    }
    return true;
}

}  // namespace support
