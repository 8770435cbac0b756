#include <binderpp/binderpp.h>
#include <demo/ICalculator.h>
using namespace binderpp;

struct Calculator : demo::BnCalculator {
    Result<int32_t> divide(int32_t a, int32_t b) override {
        if (b == 0) return Status::fromServiceSpecificError(1, "division by zero");
        return a / b;
    }
};

int main() {
    Result<void> added = defaultServiceManager()->addService("calculator", sp<Calculator>::make());
    if (!added) return fmt::print("{}\n", added.error()), 1;
    ProcessState::self()->startThreadPool();
    IPCThreadState::self()->joinThreadPool();
}
