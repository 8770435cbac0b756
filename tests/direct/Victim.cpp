#include "Victim.h"

#include <binderpp/IPCThreadState.h>
#include <support/TempContext.h>
#include <support/Usage.h>

#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include <thread>

namespace direct_test {

namespace {

using namespace binderpp;

thread_local bool isCallingThread = false;

class Victim : public BBinder {
    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
        if (code == kEcho) {
            const auto strings = data.read<std::vector<std::string>>();
            return strings ? reply->write(*strings) : strings.error().transactionError();
        }
        if (code == kBlock) {
            for (;;) ::pause();
        }

        const std::lock_guard lock(mutex_);
        switch (code) {
        case kShare: return reply->write(share());
        case kIsShared: return reply->write(shared_.promote() != nullptr);
        case kKept: return reply->write(kept_);
        case kFile: return reply->write(ParcelFileDescriptor(UniqueFd(::open("/dev/null", O_RDONLY | O_CLOEXEC))));
        case kThread: return reply->write(isCallingThread);
        case kCallTwice: return callTwice(data.readStrongBinder().value_or(nullptr));
        case kOutcomes: return reply->write(outcomes_);
        default: return BBinder::onTransact(code, data, reply, flags);
        }
    }

    sp<IBinder> share() {
        sp<BBinder> object = shared_.promote();
        if (!object) shared_ = object = sp<BBinder>::make();
        return object;
    }

    status_t callTwice(const sp<IBinder>& target) {
        if (!target) return BAD_VALUE;
        outcomes_.clear();
        std::thread([this, target] {
            isCallingThread = true;
            for (int turn = 0; turn < 2; ++turn) {
                const status_t outcome = target->pingBinder();
                const std::lock_guard lock(mutex_);
                outcomes_.push_back(outcome);
            }
        }).detach();
        return OK;
    }

    std::mutex mutex_;
    wp<BBinder> shared_;
    const sp<BBinder> kept_ = sp<BBinder>::make();
    std::vector<status_t> outcomes_;
};

std::string path;
support::Child* child = nullptr;

}  // namespace

const std::string& context() { return path; }
support::Child& victim() { return *child; }

}  // namespace direct_test

int main(int argc, char** argv) {
    using namespace direct_test;
    support::dropRoot();  // Root may have any number of descriptors in flight.
    const support::TempFolder folder;
    path = folder.path();
    ProcessState::initWithDriver(path);

    support::Child process = support::Child::fork([] {
        support::limitDescriptors(kVictimDescriptors);
        ProcessState::self()->becomeContextManager(sp<Victim>::make()).value();
        ProcessState::self()->startThreadPool();
        IPCThreadState::self()->joinThreadPool();
        return 0;
    });
    child = &process;
    if (!support::eventually([] { return ProcessState::self()->findContextObject().has_value(); })) return 1;
    return doctest::Context(argc, argv).run();
}
