// Finds a service the classic way, and identifies its lock by an object that has no methods.

#include <binderpp/binderpp.h>
#include <fmt/ranges.h>

#include "IPowerManager.h"

using namespace binderpp;

int main() {
    const auto manager = interface_cast<power::IPowerManager>(defaultServiceManager()->getService("power"));
    if (!manager) {
        fmt::print(stderr, "there is no power manager\n");
        return 1;
    }
    const auto report = [&](std::string_view step, const Result<void>& result) {
        const std::vector<std::string> held = manager->getWakeLocks().value_or({});
        fmt::print("{}: {}; held: [{}]\n", step, result.error(), fmt::join(held, ", "));
    };

    const sp<IBinder> token = sp<BBinder>::make();
    report("acquire", manager->acquireWakeLock(token, "download"));
    report("release", manager->releaseWakeLock(token));
    report("release", manager->releaseWakeLock(token));
}
