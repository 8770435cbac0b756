// Implements the stub that aidlgen made from ICalculator.aidl, and serves it.

#include <binderpp/binderpp.h>
#include <demo/ICalculator.h>

#include <numeric>

using namespace binderpp;

struct Calculator : demo::BnCalculator {
    Result<int64_t> add(int32_t a, int32_t b) override { return int64_t{a} + b; }

    Result<int32_t> divide(int32_t a, int32_t b) override {
        if (b == 0) return Status::fromServiceSpecificError(DIVISION_BY_ZERO, "division by zero");
        if (a == INT32_MIN && b == -1) return Status::fromServiceSpecificError(OUT_OF_RANGE, "the result is too large");
        return a / b;
    }

    Result<double> average(const std::vector<double>& values) override {
        if (values.empty()) return Status::fromExceptionCode(Status::EX_ILLEGAL_ARGUMENT, "there are no values");
        return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    }
};

int main() {
    const Result<void> added = defaultServiceManager()->addService("calculator", sp<Calculator>::make());
    if (!added) {
        fmt::print(stderr, "{}\n", added.error());
        return 1;
    }
    ProcessState::self()->startThreadPool();
    IPCThreadState::self()->joinThreadPool();
}
