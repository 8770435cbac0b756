// The C++ side of the Java tests: `java-test-peer NAME` serves an IPeer under NAME until its standard input ends.

#include <binderpp/binderpp.h>
#include <javatest/IPartner.h>
#include <javatest/IPeer.h>

#include <cstdio>
#include <mutex>
#include <stdexcept>

#include "Types.h"

using namespace binderpp;
using namespace javatest;

namespace {

class Partner : public BnPartner {
    Result<int32_t> bounce(const sp<IPartner>& other, int32_t levels) override {
        if (levels == 0) return 0;
        return other->bounce(sp<IPartner>::fromExisting(this), levels - 1).transform([](int32_t n) { return n + 1; });
    }

    Result<void> raise(int32_t code) override {
        if (code == 0) throw std::runtime_error("planned");
        if (code == Status::EX_SERVICE_SPECIFIC) return Status::fromServiceSpecificError(42, "planned é");
        return Status::fromExceptionCode(code, "planned é");
    }

    Result<std::vector<int32_t>> identify() override {
        IPCThreadState& thread = *IPCThreadState::self();
        std::vector<int32_t> seen{thread.getCallingPid(), static_cast<int32_t>(thread.getCallingUid())};
        const int64_t token = thread.clearCallingIdentity();
        seen.push_back(thread.getCallingPid());
        thread.restoreCallingIdentity(token);
        seen.push_back(thread.getCallingPid());
        return seen;
    }

    Result<void> post(int32_t number) override {
        const std::lock_guard lock(mutex_);
        posted_.push_back(number);
        return OK;
    }

    Result<std::vector<int32_t>> posted() override {
        const std::lock_guard lock(mutex_);
        return posted_;
    }

    std::mutex mutex_;
    std::vector<int32_t> posted_;
};

struct Counted : BBinder {
    Counted() { ++living; }
    ~Counted() override { --living; }
    static inline std::atomic<int32_t> living = 0;
};

class Peer : public BnPeer {
    using Binders = std::vector<sp<IBinder>>;

    Result<sp<ITypes>> types() override { return makeTypes(); }
    Result<sp<IPartner>> partner() override { return sp<Partner>::make(); }
    Result<std::vector<std::string>> failuresOf(const sp<ITypes>& types) override { return findFailures(types); }
    Result<std::vector<int32_t>> identityAt(const sp<IPartner>& partner) override { return partner->identify(); }
    Result<std::string> interfaceOf(const sp<IBinder>& binder) override { return binder->getInterfaceDescriptor(); }

    Result<std::string> outcomeOfRaise(const sp<IPartner>& partner, int32_t code) override {
        const Status status = partner->raise(code).error();
        if (status.transactionError() != OK) return toString(status.transactionError());
        return fmt::format("{} {} {}", status.exceptionCode(), status.serviceSpecificErrorCode(),
                           status.exceptionMessage());
    }

    Result<void> postTo(const sp<IPartner>& partner, int32_t count) override {
        Result<void> sent;
        for (int32_t i = 0; i < count && sent; ++i) sent = partner->post(i);
        return sent;
    }

    Result<void> callForEver(const sp<IPartner>& partner) override {
        while (partner->identify()) continue;
        return OK;
    }

    Result<Binders> makeObjects(int32_t count) override {
        Binders made(static_cast<size_t>(count));
        for (sp<IBinder>& object : made) object = sp<Counted>::make();
        return made;
    }

    Result<int32_t> livingObjects() override { return Counted::living.load(); }

    Result<void> keep(const Binders& objects) override {
        const std::lock_guard lock(mutex_);
        kept_.insert(kept_.end(), objects.begin(), objects.end());
        return OK;
    }

    Result<sp<IBinder>> kept(int32_t index) override {
        const std::lock_guard lock(mutex_);
        return kept_.at(static_cast<size_t>(index));
    }

    Result<void> dropKept() override {
        const std::lock_guard lock(mutex_);
        kept_.clear();
        return OK;
    }

    std::mutex mutex_;
    Binders kept_;
};

}  // namespace

int main(int argc, char** argv) {
    const Result<void> added = defaultServiceManager()->addService(argc == 2 ? argv[1] : "", sp<Peer>::make());
    if (!added) {
        fmt::print(stderr, "{}\n", added.error());
        return 1;
    }
    while (std::getchar() != EOF) continue;
}
