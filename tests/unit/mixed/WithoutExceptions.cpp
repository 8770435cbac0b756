#include "Mixed.h"

#include <binderpp/IPCThreadState.h>
#include <support/TempContext.h>

using namespace binderpp;

int main() {
    const support::TempFolder context;
    const sp<ProcessState> process = ProcessState::initWithDriver(context.path());
    const support::Child server = support::Child::fork([&] {
        process->becomeContextManager(makeThrower()).value();
        IPCThreadState::self()->joinThreadPool();
        return EXIT_FAILURE;
    });
    support::eventually([&] { return process->findContextObject().has_value(); });

    const sp<IBinder> thrower = process->findContextObject().value();
    const status_t thrown = thrower->transact(kThrow, Parcel());
    const status_t next = thrower->transact(kThrow + 1, Parcel());
    fmt::print("the call that threw gave {}, and the next {}\n", thrown, next);
    return thrown == UNKNOWN_ERROR && next == OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
