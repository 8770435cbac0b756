// Finds the calculator, calls it, and times the calls.

#include <binderpp/binderpp.h>
#include <demo/ICalculator.h>

#include <algorithm>

using namespace binderpp;
using namespace std::chrono_literals;

/// Prints what `call` returns, and the median time of 1,001 round trips.
void show(std::string_view what, const auto& call) {
    std::vector<std::chrono::duration<double, std::micro>> times(1001);
    for (auto& time : times) {
        const auto start = std::chrono::steady_clock::now();
        static_cast<void>(call());
        time = std::chrono::steady_clock::now() - start;
    }
    std::ranges::sort(times);

    const auto result = call();
    const std::string text = result ? fmt::to_string(*result) : fmt::to_string(result.error());
    fmt::print("{:18} = {:46} {:6.2f} µs\n", what, text, times[times.size() / 2].count());
}

int main() {
    const Result<sp<demo::ICalculator>> found = waitForService<demo::ICalculator>("calculator", 10s);
    if (!found) {
        fmt::print(stderr, "{}\n", found.error());
        return 1;
    }
    const sp<demo::ICalculator>& calculator = *found;

    show("add(2, 3)", [&] { return calculator->add(2, 3); });
    show("divide(84, 2)", [&] { return calculator->divide(84, 2); });
    show("average({1, 2, 6})", [&] { return calculator->average({1, 2, 6}); });
    show("divide(1, 0)", [&] { return calculator->divide(1, 0); });
}
