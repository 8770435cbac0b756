// The `main` of a suite that needs none of its own.

#include <conformance/harness/Peer.h>
#include <conformance/harness/Runner.h>

int main(int argc, char** argv) {
    if (const std::optional<int> status = harness::runAsPeer(argc, argv)) return *status;
    return harness::runSuite(argc, argv);
}
