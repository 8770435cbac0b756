#pragma once

// The C++ types behind the tests' parcelables that have no body.

#include <binderpp/Parcel.h>

namespace t {

/// Named by `cpp_header`. It has no size before it on the wire.
struct Celsius {
    float degrees = 0;

    binderpp::status_t writeToParcel(binderpp::Parcel* parcel) const { return parcel->writeFloat(degrees); }
    binderpp::status_t readFromParcel(const binderpp::Parcel* parcel) { return parcel->readFloat(&degrees); }
    bool operator==(const Celsius&) const = default;
};

}  // namespace t

namespace mine {

/// Named by `--map-type`.
struct Extras {
    int32_t count = 0;

    bool operator==(const Extras&) const = default;
};

}  // namespace mine
