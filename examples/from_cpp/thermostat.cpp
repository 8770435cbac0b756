// binderctl run -- sh -c 'thermostat serve & thermostat'

#include <IThermostat.binder.h>
#include <binderpp/binderpp.h>

#include <algorithm>
#include <mutex>

using namespace binderpp;
using namespace std::chrono_literals;

class Thermostat : public home::BnThermostat {
    Result<void> add(home::Room& room) override {
        room.target = std::clamp(room.target, 5.0F, 28.0F);
        const std::lock_guard lock(mutex_);
        rooms_.push_back(room);
        return {};
    }

    Result<void> list(std::vector<home::Room>& rooms) override {
        const std::lock_guard lock(mutex_);
        rooms = rooms_;
        return {};
    }

    Result<void> switchOff() override {
        ProcessState::self()->stopServing();
        return {};
    }

    std::mutex mutex_;
    std::vector<home::Room> rooms_;
};

Result<void> serve() {
    Result<void> added = defaultServiceManager()->addService("thermostat", sp<Thermostat>::make());
    if (added) IPCThreadState::self()->joinThreadPool();
    return added;
}

Result<void> use(const sp<home::IThermostat>& thermostat) {
    home::Room sauna{.name = "sauna", .target = 90, .mode = home::Mode::Heat};
    if (Result<void> added = thermostat->add(sauna); !added) return added;
    fmt::print("asked for 90 degrees, got {}\n", sauna.target);

    std::vector<home::Room> rooms;
    if (Result<void> listed = thermostat->list(rooms); !listed) return listed;
    for (const home::Room& room : rooms) fmt::print("{} is set to {}\n", room.name, room.target);
    return thermostat->switchOff();
}

int main(int argc, char** /*argv*/) {
    const Result<void> outcome =
        argc > 1 ? serve() : waitForService<home::IThermostat>("thermostat", 30s).and_then(use);
    if (!outcome) fmt::print(stderr, "{}\n", outcome.error());
    return outcome ? 0 : 1;
}
