#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace aidlgen::cpp {

/// What the command line says about the C++ output.
struct Settings {
    bool skipUnmapped = false;
    bool describe = true;
    std::optional<int32_t> version;
    std::optional<std::string> hash;
};

}  // namespace aidlgen::cpp
