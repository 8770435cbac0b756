#include <binderpp/binderpp.h>
#include <demo/ICalculator.h>
using namespace binderpp;
using namespace std::chrono_literals;

int main() {
    Result<sp<demo::ICalculator>> found = waitForService<demo::ICalculator>("calculator", 60s);
    if (!found) return fmt::print("{}\n", found.error()), 1;
    sp<demo::ICalculator> calc = interface_cast<demo::ICalculator>(defaultServiceManager()->getService("calculator"));
    DeathLink link = onDeath(IInterface::asBinder(calc), [] { fmt::print("the server has died\n"); });

    Deadline deadline{60s};
    for (const int32_t divisor : {2, 0}) {
        if (Result<int32_t> q = calc->divide(7, divisor)) {
            fmt::print("{}\n", *q);
        } else {
            fmt::print("{}\n", q.error());
        }
    }
}
