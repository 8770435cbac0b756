#pragma once

#include <binderpp/IInterface.h>

#include <string>
#include <vector>

namespace harness {

using namespace binderpp;
using Bytes = std::vector<uint8_t>;
using Binders = std::vector<sp<IBinder>>;

/// Where a call ran, and who made it.
struct Visit {
    pid_t pid;
    pid_t thread;
    std::string threadName;
    pid_t callingPid;
    uid_t callingUid;
};

class BpPeer;

/// The service that every process of the suite can offer.
struct IPeer : Interface<IPeer> {
    static constexpr std::string_view descriptor = "binderpp.test.IPeer";
    using Proxy = BpPeer;

    /// Out of line, so that only one file compiles the proxy.
    static sp<IPeer> asInterface(const sp<IBinder>& binder);

    /// Codes with no interface token, for tests that need a message of an exact size.
    static constexpr uint32_t kMeasure = 100;  ///< Any bytes. The reply is their count, an int32.
    static constexpr uint32_t kProduce = 101;  ///< An int32. The reply is that many bytes.
    static constexpr uint32_t kFirstErrand = 1000;

    virtual Result<Bytes> echo(const Bytes& bytes) = 0;
    virtual Result<std::string> quote(const std::string& text) = 0;

    /// Multiplies the `inout` array, fills the `out` array with the factor, and returns the sum of what it was given.
    virtual Result<int64_t> scale(int32_t factor, std::vector<int32_t>& values, std::vector<int32_t>& filled) = 0;

    /// Fails with the exception, and with `code` if the exception has one.
    virtual Result<int32_t> raise(int32_t exception, int32_t code, const std::string& message) = 0;

    /// Calls the first of `route` with the rest. Gives each visit, outermost first, as seen after its inner call.
    virtual Result<std::vector<Visit>> relay(const std::vector<sp<IPeer>>& route) = 0;

    virtual Result<void> waitAt(const ParcelFileDescriptor& gate) = 0;

    /// A shelf of references.
    virtual Result<void> keep(const sp<IBinder>& binder) = 0;
    virtual Result<Binders> kept() = 0;
    virtual Result<void> dropAll() = 0;

    /// A new Token, which the service does not keep, and how many its process has.
    virtual Result<sp<IBinder>> makeToken() = 0;
    virtual Result<int32_t> liveTokens() = 0;

    /// Oneway calls. `notes` gives the numbers in the order of their calls, and -1 for one that overlapped another.
    virtual Result<void> note(int32_t number, const Bytes& padding) = 0;
    virtual Result<void> pauseAt(const ParcelFileDescriptor& gate) = 0;
    virtual Result<std::vector<int32_t>> notes() = 0;
};

/// `size` bytes that differ from place to place, and from seed to seed.
Bytes pattern(size_t size, uint32_t seed = 0);

/// A new implementation in this process. It writes its arguments to a dump, and has an extension.
sp<IPeer> makePeer();

inline sp<IBinder> binderOf(const sp<IPeer>& peer) { return IInterface::asBinder(peer); }

/// This thread, and its caller.
Visit here();

/// An object with no methods, whose instances are counted.
class Token final : public BBinder {
public:
    static sp<IBinder> make() { return sp<Token>::make(); }
    static int32_t live() { return count; }

    Token() { ++count; }
    ~Token() override { --count; }

private:
    static inline std::atomic<int32_t> count = 0;
};

}  // namespace harness
