// A steady call with scalar arguments makes no heap allocation, in the caller or in the service.

#include <conformance/harness/Peer.h>
#include <support/Allocations.h>

#include <binderpp/Method.h>

using namespace harness;

namespace {

class BpAdder;
struct IAdder : Interface<IAdder> {
    static constexpr std::string_view descriptor = "binderpp.test.IAdder";
    using Proxy = BpAdder;
    virtual Result<int64_t> add(int32_t a, double b) = 0;
    virtual Result<uint64_t> allocations() = 0;
};
using Add = RemoteMethod<&IAdder::add, 1>;
using CountAllocations = RemoteMethod<&IAdder::allocations, 2>;

class BpAdder : public BpInterface<IAdder> {
public:
    using BpInterface::BpInterface;
    Result<int64_t> add(int32_t a, double b) override { return Add::call(*this, a, b); }
    Result<uint64_t> allocations() override { return CountAllocations::call(*this); }
};

struct Adder : BnInterface<IAdder> {
    Result<int64_t> add(int32_t a, double b) override { return a + static_cast<int64_t>(b); }
    Result<uint64_t> allocations() override { return allocationsSoFar().count; }
    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t /*flags*/) override {
        return code == Add::code ? Add::serve(*this, data, reply) : CountAllocations::serve(*this, data, reply);
    }
};

}  // namespace

TEST_CASE("a steady call with scalar arguments allocates nothing on either side") {
    const Peer peer;
    const sp<IAdder> adder = runIn(peer, []() -> sp<IAdder> { return sp<Adder>::make(); });
    const auto allocationsOnBothSides = [&] { return must(adder->allocations()) + allocationsSoFar().count; };
    const uint64_t beforeEcho = allocationsOnBothSides();
    must(peer->echo(Bytes(1)));
    REQUIRE_MESSAGE(allocationsOnBothSides() >= beforeEcho + 3, "the counters see no allocations");

    // The first calls make a lane and grow the pool. Whatever recurs within 2,000 calls spoils every round.
    uint64_t allocations = 1;
    for (int round = 0; round < 10 && allocations > 0; ++round) {
        int64_t sum = 0;
        const uint64_t before = allocationsOnBothSides();
        for (int32_t call = 0; call < 2000; ++call) sum += adder->add(call, 1.0).value();
        allocations = allocationsOnBothSides() - before;
        CHECK(sum == 2000 * 2001 / 2);
    }
    CHECK(allocations == 0);
}
