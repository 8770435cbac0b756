#include <binderpp/transport/direct/Spinner.h>

#include <doctest/doctest.h>

#include <vector>

using namespace binderpp::detail::direct;
using namespace std::chrono_literals;

namespace {

constexpr uint32_t kAnotherCpu = ~0U;

/// The pause that settles in for a peer that writes `delay` turns into each wait.
uint32_t pauseFor(HoldOff& holdOff, uint32_t delay) {
    for (int wait = 0; wait < 2000; ++wait) holdOff.learn(delay - std::min(delay, holdOff.turns()));
    return holdOff.turns();
}

/// How many waits the spinner sits out before it tries one, which ends as `answered` says.
uint32_t sitOutThenSpin(Spinner& spinner, bool answered) {
    uint32_t waits = 0;
    while (!spinner.choose(1us, kAnotherCpu)) ++waits;
    spinner.spin([&] { return answered; });
    return waits;
}

}  // namespace

TEST_CASE("the pause before a first look follows a quick peer, and goes for a slow one") {
    HoldOff holdOff;
    for (const uint32_t delay : {40U, 10U, HoldOff::kLongest}) {
        const uint32_t pause = pauseFor(holdOff, delay);
        CHECK(pause <= delay);
        CHECK(pause + 1 >= delay);
    }
    CHECK(pauseFor(holdOff, HoldOff::kLongest + 1) == 0);
}

TEST_CASE("a pause stays at its shortest for a peer that is always ready") {
    HoldOff holdOff(20);
    CHECK(pauseFor(holdOff, 0) == 20);
}

TEST_CASE("each spin that comes to nothing doubles the waits to sit out, and answers bring spinning back") {
    Spinner spinner;
    std::vector<uint32_t> satOut(10);
    for (uint32_t& waits : satOut) waits = sitOutThenSpin(spinner, false);
    CHECK(satOut == std::vector<uint32_t>{0, 1, 3, 7, 15, 31, 63, 127, 255, 255});

    CHECK(sitOutThenSpin(spinner, true) == 255);
    for (int wait = 0; wait < 8; ++wait) CHECK(sitOutThenSpin(spinner, true) == 0);
    CHECK(sitOutThenSpin(spinner, false) == 0);
    CHECK(sitOutThenSpin(spinner, true) == 1);
}

TEST_CASE("a limit of zero never spins, wherever the peer runs") {
    Spinner spinner;
    CHECK_FALSE(spinner.choose(0us, kAnotherCpu));
    CHECK_FALSE(spinner.choose(0us, currentCpu()));
}
