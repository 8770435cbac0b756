#include <conformance/harness/Peer.h>

#include <binderpp/IPCThreadState.h>
#include <binderpp/IServiceManager.h>

#include <sys/prctl.h>
#include <csignal>
#include <mutex>

namespace harness {
namespace {

constexpr std::string_view kPeerOption = "--peer";

std::string nameOf(pid_t pid) { return fmt::format("binderpp.test.{}", pid); }

struct CapturedLog {
    std::mutex mutex;
    std::vector<std::string> lines;
};

CapturedLog& capturedLog() {
    static auto* const log = new CapturedLog;
    return *log;
}

}  // namespace

Peer::Peer() : Peer([] { return serve(); }) {}

Peer::Peer(MainNumber main)
    : process_(Program::self(), {std::string(kPeerOption), std::to_string(main.value)},
               {.input = lifeline_.entrance().get()}) {
    lifeline_.dropEntrance();
    REQUIRE_MESSAGE(lifeline_.awaitArrivals(), "the peer did not start");
    service_ = lookUp(name());
    REQUIRE(service_ != nullptr);
}

Peer::~Peer() {
    if (!ended_) CHECK_MESSAGE(dismiss().value_or(-1) == 0, "the peer did not exit cleanly");
}

std::string Peer::name() const { return nameOf(pid()); }

void Peer::kill() {
    ended_ = true;
    process_.kill();
    CHECK_MESSAGE(process_.wait().value_or(-1) == 128 + SIGKILL, "the peer had ended by itself");
}

std::optional<int> Peer::dismiss() {
    ended_ = true;
    process_.resume();
    lifeline_.open();
    return process_.wait();
}

void publish() { addService(nameOf(::getpid()), binderOf(makePeer())).value(); }

void awaitDismissal() { Gate::pass(STDIN_FILENO); }

int serve() {
    publish();
    startThreadPool();
    awaitDismissal();
    ProcessState::self()->stopServing();
    return EXIT_SUCCESS;
}

std::optional<int> runAsPeer(int argc, char** argv) {
    if (argc != 3 || argv[1] != kPeerOption) return std::nullopt;
    return numbered<int()>().at(std::stoul(argv[2]))();
}

Visit here() {
    char name[16] = {};
    ::prctl(PR_GET_NAME, name);
    const IPCThreadState* thread = IPCThreadState::self();
    return {::getpid(), ::gettid(), name, thread->getCallingPid(), thread->getCallingUid()};
}

void setMaxThreads(size_t count) { ProcessState::self()->setThreadPoolMaxThreadCount(count); }
void startThreadPool() { ProcessState::self()->startThreadPool(); }
Result<void> setMaxTransactionSize(size_t bytes) { return ProcessState::self()->setMaxTransactionSize(bytes); }
Result<sp<IBinder>> findManager() { return ProcessState::self()->findContextObject(); }
Result<sp<IBinder>> findService(const std::string& name) { return defaultServiceManager()->findService(name); }
Result<void> addService(const std::string& name, const sp<IBinder>& service) {
    return defaultServiceManager()->addService(name, service);
}
sp<IPeer> lookUp(const std::string& name) { return IPeer::asInterface(defaultServiceManager()->checkService(name)); }

void captureLog() {
    setLogSink([](LogLevel /*level*/, std::string_view line) {
        const std::lock_guard lock(capturedLog().mutex);
        capturedLog().lines.emplace_back(line);
    });
}

int32_t countLogLines(const std::string& part) {
    const std::lock_guard lock(capturedLog().mutex);
    int32_t count = 0;
    for (const std::string& line : capturedLog().lines) count += contains(line, part);
    return count;
}

bool tokensReach(const sp<IPeer>& owner, int32_t count) {
    return eventually([&] { return must(owner->liveTokens()) == count; });
}

}  // namespace harness
