#include "api/Hash.h"

#include <array>
#include <bit>

#include "frontend/Text.h"

namespace aidlgen::api {
namespace {

using State = std::array<uint32_t, 5>;
constexpr size_t kBlockSize = 64;

void compress(State& state, std::string_view block) {
    std::array<uint32_t, 80> schedule{};
    for (size_t i = 0; i < kBlockSize; ++i) schedule[i / 4] = schedule[i / 4] << 8 | static_cast<uint8_t>(block[i]);
    for (size_t t = 16; t < schedule.size(); ++t) {
        schedule[t] = std::rotl(schedule[t - 3] ^ schedule[t - 8] ^ schedule[t - 14] ^ schedule[t - 16], 1);
    }
    State work = state;
    for (size_t t = 0; t < schedule.size(); ++t) {
        const auto [a, b, c, d, e] = work;
        const uint32_t parity = b ^ c ^ d;
        const uint32_t mixed[] = {(b & c) | (~b & d), parity, (b & c) | (b & d) | (c & d), parity};
        constexpr uint32_t kRounds[] = {0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6};
        work = {std::rotl(a, 5) + mixed[t / 20] + e + kRounds[t / 20] + schedule[t], a, std::rotl(b, 30), c, d};
    }
    for (size_t i = 0; i < state.size(); ++i) state[i] += work[i];
}

}  // namespace

std::string sha1(std::string_view bytes) {
    std::string padded = concat(bytes, '\x80');
    padded.resize((padded.size() + 8 + kBlockSize - 1) / kBlockSize * kBlockSize - 8);
    for (int shift = 56; shift >= 0; shift -= 8) padded += static_cast<char>(uint64_t{bytes.size()} * 8 >> shift);

    State state{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0};
    for (size_t at = 0; at < padded.size(); at += kBlockSize) compress(state, std::string_view(padded).substr(at));
    return join(state, "", [](uint32_t word) { return digitsOf(word, 16, 8); });
}

std::string hashOfVersion(const std::vector<FrozenFile>& files, int32_t version) {
    std::string listing;
    for (const FrozenFile& file : files) append(listing, sha1(file.bytes), "  ./", file.path, '\n');
    append(listing, version == 1 ? "latest-version" : std::to_string(version - 1), '\n');
    return sha1(listing);
}

}  // namespace aidlgen::api
