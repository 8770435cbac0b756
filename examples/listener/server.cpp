// A service that calls back an object which its client passed in.

#include <binderpp/binderpp.h>
#include <demo/ICountdown.h>

using namespace binderpp;

struct Countdown : demo::BnCountdown {
    Result<void> start(int32_t first, const sp<demo::ICountdownListener>& listener) override {
        if (first > 100) return Status::fromExceptionCode(Status::EX_ILLEGAL_ARGUMENT, "start at 100 or below");
        for (int32_t left = first; left > 0; --left) {
            if (Result<void> sent = listener->onTick(left); !sent) return sent;
        }
        return listener->onFinished();
    }
};

int main() {
    const Result<void> added = defaultServiceManager()->addService("countdown", sp<Countdown>::make());
    if (!added) {
        fmt::print(stderr, "{}\n", added.error());
        return 1;
    }
    IPCThreadState::self()->joinThreadPool();
}
