#pragma once

// An interface in plain C++. aidlgen reads this header and writes IThermostat.binder.h, with the proxy and the stub.

#include <binderpp/IInterface.h>

#include <string>
#include <vector>

namespace home {

enum class Mode { Off, Heat, Cool };

struct Room {
    std::string name;
    float target = 20;
    Mode mode = Mode::Off;
};

class BpThermostat;
struct IThermostat : binderpp::Interface<IThermostat> {
    static constexpr std::string_view descriptor = "home.IThermostat";
    using Proxy = BpThermostat;

    /// Adds the room. A target out of range is corrected, which the caller sees: `Room&` is inout.
    virtual binderpp::Result<void> add(Room& room) = 0;

    virtual binderpp::Result<void> list([[binderpp::out]] std::vector<Room>& rooms) = 0;

    [[binderpp::oneway]] virtual binderpp::Result<void> switchOff() = 0;
};

}  // namespace home
