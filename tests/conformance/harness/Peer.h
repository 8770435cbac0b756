#pragma once

// All that a test file needs: peers, errands, gates and checks.

#include <conformance/harness/Errand.h>
#include <conformance/harness/Gate.h>
#include <conformance/harness/IPeer.h>
#include <support/Check.h>
#include <support/Child.h>

#include <optional>

namespace harness {

using namespace support;

/// Another process of this program, which offers an IPeer. When it goes out of scope it must exit with 0, unless the
/// test has ended it: so a crash or a sanitizer's report in a peer fails the test.
class Peer {
public:
    /// Returns once the service is registered. `main` has no captures; the default is `serve`.
    Peer();
    template <class F>
    explicit Peer(F /*main*/) : Peer(MainNumber{kNumber<F>}) {}
    ~Peer();

    IPeer* operator->() const { return service_.get(); }
    operator const sp<IPeer>&() const { return service_; }
    sp<IBinder> binder() const { return binderOf(service_); }
    pid_t pid() const { return process_.pid(); }
    std::string name() const;

    Child& process() { return process_; }

    /// Lets go of the proxy.
    void forget() { service_.clear(); }

    void kill();

    /// Lets `awaitDismissal` return in the peer, and gives its exit status.
    std::optional<int> dismiss();

private:
    struct MainNumber {
        uint32_t value;
    };
    template <class F>
    static inline const uint32_t kNumber = enrol<int()>(+F{});

    explicit Peer(MainNumber main);

    Gate lifeline_;  // The peer's standard input.
    Child process_;
    sp<IPeer> service_;
    bool ended_ = false;
};

// For the `main` of a peer.

/// Registers a new IPeer under the name that `Peer` looks for.
void publish();

/// Tells the test that the service is ready, and waits for the end of the test.
void awaitDismissal();

/// Publishes, starts the pool, awaits dismissal and stops serving.
int serve();

/// If this process was started as a peer, runs its `main` and gives the exit status.
std::optional<int> runAsPeer(int argc, char** argv);

// These spare most test files the headers of floors 4 and 5.

void setMaxThreads(size_t count);
void startThreadPool();
Result<void> setMaxTransactionSize(size_t bytes);
Result<sp<IBinder>> findManager();
Result<sp<IBinder>> findService(const std::string& name);
Result<void> addService(const std::string& name, const sp<IBinder>& service);

/// Null if there is no such service. It does not wait.
sp<IPeer> lookUp(const std::string& name);

/// From now on, keeps this process's log for `countLogLines` and does not print it.
void captureLog();
int32_t countLogLines(const std::string& part);

/// Whether the process of `owner` comes to have that many Tokens.
bool tokensReach(const sp<IPeer>& owner, int32_t count);

}  // namespace harness
