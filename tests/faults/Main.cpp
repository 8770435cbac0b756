// Faults on the direct transport. Root is exempt from the limits that matter here, so it runs as another user.

#include <conformance/harness/Peer.h>
#include <conformance/harness/Runner.h>
#include <support/TempContext.h>

int main(int argc, char** argv) {
    if (const std::optional<int> status = harness::runAsPeer(argc, argv)) return *status;
    support::dropRoot();
    const support::TempContext context;
    return harness::runSuite(argc, argv);
}
