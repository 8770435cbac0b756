// Generated stubs and default settings.

#include "Harness.h"

#include <bench/IEcho.h>
#include <binderpp/IPCThreadState.h>

#include <fcntl.h>
#include <sched.h>

namespace bench {

using namespace binderpp;

namespace {

struct Echo : BnEcho {
    Result<Bytes> echo(const Bytes& data) override { return data; }
    Result<void> takeObject(const sp<IBinder>& /*object*/) override { return {}; }
    Result<void> takeFile(const ParcelFileDescriptor& /*file*/) override { return {}; }
    Result<int64_t> countPosted() override { return posted.load(); }
    Result<void> post(const Bytes& /*data*/) override {
        posted.store(posted.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);  // One at a time.
        return {};
    }

    std::atomic<int64_t> posted = 0;
};

struct EchoClient : Client {
    void call(const Bytes& request, Bytes& reply) override { reply = *service->echo(request); }

    sp<IEcho> service = interface_cast<IEcho>(ProcessState::self()->getContextObject());
};

struct ObjectClient : EchoClient {
    void call(const Bytes& /*request*/, Bytes& /*reply*/) override { service->takeObject(sp<BBinder>::make()).value(); }
};

struct FileClient : EchoClient {
    void call(const Bytes& /*request*/, Bytes& /*reply*/) override { service->takeFile(file).value(); }

    ParcelFileDescriptor file{UniqueFd(open("/dev/null", O_RDONLY | O_CLOEXEC))};
};

struct OnewayClient : EchoClient {
    void call(const Bytes& request, Bytes& /*reply*/) override {
        while (service->post(request).error() == BUFFER_FULL) sched_yield();
        ++sent;
    }
    void drain() override {
        while (*service->countPosted() < sent) sched_yield();
    }

    int64_t sent = 0;
};

}  // namespace

void serve(const Setup& setup, const std::function<void()>& ready) {
    ProcessState::initWithDriver(setup.folder)->becomeContextManager(sp<Echo>::make()).value();
    ProcessState::self()->startThreadPool();
    ready();
    IPCThreadState::self()->joinThreadPool();
}

std::unique_ptr<Client> connect(const Setup& setup) {
    ProcessState::initWithDriver(setup.folder);
    if (setup.operation == "object") return std::make_unique<ObjectClient>();
    if (setup.operation == "descriptor") return std::make_unique<FileClient>();
    if (setup.operation == "oneway") return std::make_unique<OnewayClient>();
    return std::make_unique<EchoClient>();
}

}  // namespace bench
