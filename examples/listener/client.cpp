// Passes an object of its own to a service, and serves the calls that come back.

#include <binderpp/binderpp.h>
#include <demo/ICountdown.h>

using namespace binderpp;
using namespace std::chrono_literals;

struct Listener : demo::BnCountdownListener {
    Result<void> onTick(int32_t left) override {
        fmt::print("{}...\n", left);
        return OK;
    }

    Result<void> onFinished() override {
        fmt::print("lift-off\n");
        ProcessState::self()->stopServing();
        return OK;
    }
};

int main() {
    const Result<sp<demo::ICountdown>> countdown = waitForService<demo::ICountdown>("countdown", 10s);
    const Result<void> started = countdown ? (*countdown)->start(3, sp<Listener>::make()) : countdown.error();
    if (!started) {
        fmt::print(stderr, "{}\n", started.error());
        return 1;
    }

    // Without this, a service that died before it finished would leave us waiting for ever.
    const DeathLink link = onDeath(IInterface::asBinder(*countdown), [] {
        fmt::print(stderr, "the countdown died\n");
        ProcessState::self()->stopServing();
    });
    IPCThreadState::self()->joinThreadPool();
}
