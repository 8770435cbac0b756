// Does a look-up cost the same with 10,000 services as with ten? Run it under `binderctl run`.

#include <binderpp/IServiceManager.h>

#include <algorithm>

using namespace binderpp;

int main() {
    using Clock = std::chrono::steady_clock;
    const sp<IServiceManager> manager = defaultServiceManager();
    const auto nameOf = [](size_t index) { return fmt::format("service.{:05}", index); };

    std::vector<double> medians;
    size_t registered = 0;
    for (const size_t count : {10U, 10'000U}) {
        for (; registered < count; ++registered) manager->addService(nameOf(registered), sp<BBinder>::make()).value();
        if (manager->listServices().value().size() != count + 1) return 1;

        std::vector<Clock::duration> times(20'001);
        for (size_t i = 0; i < times.size(); ++i) {
            const std::string name = nameOf(i * 7919 % count);
            const Clock::time_point start = Clock::now();
            if (!manager->checkService(name)) return 1;
            times[i] = Clock::now() - start;
        }
        std::ranges::sort(times);
        medians.push_back(std::chrono::duration<double, std::micro>(times[times.size() / 2]).count());
        fmt::print("{:6} services: {:.1f} µs a look-up\n", count, medians.back());
    }
    fmt::print("ratio: {:.2f}\n", medians[1] / medians[0]);
}
