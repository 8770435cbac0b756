#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace aidlgen::api {

struct FrozenFile {
    std::string path;  ///< Relative to the version's directory.
    std::string bytes;
};

/// What Android's build keeps in the `.hash` of frozen version `version`. `files` are in byte order of path.
std::string hashOfVersion(const std::vector<FrozenFile>& files, int32_t version);

/// SHA-1 (FIPS 180-4) in hexadecimal. The format fixes the algorithm, which serves as a name and not for security.
std::string sha1(std::string_view bytes);

}  // namespace aidlgen::api
