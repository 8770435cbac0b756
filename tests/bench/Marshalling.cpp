// Times a value's way into a parcel and out again, for 1 KiB of ASCII and for the 2 KiB of bytes that it becomes.

#include <binderpp/Parcel.h>

#include <algorithm>
#include <chrono>

namespace {

using namespace binderpp;

template <class T>
double nanosecondsFor(const T& value) {
    constexpr int kTimes = 20'000;
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < kTimes; ++i) {
        Parcel parcel;
        Result<void>(parcel.write(value)).value();
        parcel.setDataPosition(0);
        const T copy = *parcel.read<T>();
        asm volatile("" : : "r"(copy.data()), "r"(value.data()) : "memory");
    }
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() / kTimes;
}

}  // namespace

int main() {
    std::array<double, 15> text{};
    std::array<double, 15> bytes{};
    for (size_t round = 0; round < text.size(); ++round) {
        text[round] = nanosecondsFor(std::string(1024, 'x'));
        bytes[round] = nanosecondsFor(std::vector<uint8_t>(2048, 'x'));
    }
    std::sort(text.begin(), text.end());
    std::sort(bytes.begin(), bytes.end());
    fmt::print("{{\"ascii_ns\": {:.1f}, \"bytes_ns\": {:.1f}}}\n", text[text.size() / 2], bytes[bytes.size() / 2]);
}
