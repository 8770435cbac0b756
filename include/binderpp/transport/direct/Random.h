#pragma once

#include <binderpp/Result.h>

#include <sys/random.h>
#include <array>
#include <bit>
#include <cstdint>

namespace binderpp::detail::direct {

/// Bits that a peer cannot predict from those it has seen, with no system call: the ChaCha8 key stream.
class Random {
public:
    explicit Random(const std::array<uint32_t, 8>& key) {
        for (size_t i = 0; i < key.size(); ++i) input_[4 + i] = key[i];
    }

    static Result<Random> fromKernel() {
        std::array<uint32_t, 8> key{};
        while (::getrandom(key.data(), sizeof key, 0) != sizeof key) {
            if (errno != EINTR) return systemFailure(errno, "cannot get random bits");
        }
        return Random(key);
    }

    uint64_t next() {
        if (used_ == block_.size()) refill();
        used_ += 2;
        return uint64_t{block_[used_ - 1]} << 32 | block_[used_ - 2];
    }

private:
    using Block = std::array<uint32_t, 16>;

    void refill() {
        Block x = input_;
        const auto step = [&x](size_t sum, size_t addend, size_t mixed, int bits) {
            x[sum] += x[addend];
            x[mixed] = std::rotl(x[mixed] ^ x[sum], bits);
        };
        const auto quarter = [&step](size_t a, size_t b, size_t c, size_t d) {
            step(a, b, d, 16), step(c, d, b, 12), step(a, b, d, 8), step(c, d, b, 7);
        };
        for (int round = 0; round < 8; round += 2) {
            quarter(0, 4, 8, 12), quarter(1, 5, 9, 13), quarter(2, 6, 10, 14), quarter(3, 7, 11, 15);
            quarter(0, 5, 10, 15), quarter(1, 6, 11, 12), quarter(2, 7, 8, 13), quarter(3, 4, 9, 14);
        }
        for (size_t i = 0; i < x.size(); ++i) block_[i] = x[i] + input_[i];
        if (++input_[12] == 0) ++input_[13];
        used_ = 0;
    }

    Block input_{0x61707865, 0x3320646e, 0x79622d32, 0x6b206574};  // Then the key, a counter and a nonce of zero.
    Block block_{};
    size_t used_ = block_.size();
};

}  // namespace binderpp::detail::direct
