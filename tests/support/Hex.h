#pragma once

#include <binderpp/Parcel.h>

#include <string>

namespace support {

/// A parcel's bytes from `start` on, in memory order and groups of four.
inline std::string hex(const binderpp::Parcel& parcel, size_t start = 0) {
    std::string text;
    for (size_t at = start; at < parcel.dataSize(); ++at) {
        text += fmt::format("{}{:02x}", at > start && at % 4 == 0 ? " " : "", parcel.data()[at]);
    }
    return text;
}

}  // namespace support
