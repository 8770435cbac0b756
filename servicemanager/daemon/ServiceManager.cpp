// The registry's face to its clients: android.os.IServiceManager, in any dialect.

#include "daemon/ServiceManager.h"

#include <android/os/IServiceManager.h>
#include <binderpp/IPCThreadState.h>
#include <binderpp/registry/IEvents.h>

#include <algorithm>

namespace binderpp::manager {

namespace {

namespace os = android::os;
using detail::ManagerMethod;

Caller caller() { return {IPCThreadState::self()->getCallingPid(), IPCThreadState::self()->getCallingUid()}; }

/// Logs refusals, but not so many that a client could fill the log, or stall the manager on it.
void logRefusal(const Status& status) {
    constexpr size_t kLinesPerSecond = 20;
    if (status.exceptionCode() != Status::EX_SECURITY) return;
    static constinit std::atomic<int64_t> second = 0;
    static constinit std::atomic<size_t> lines = 0;
    const int64_t now = std::chrono::floor<std::chrono::seconds>(detail::Clock::now().time_since_epoch()).count();
    if (second.exchange(now) != now) lines = 0;
    const size_t line = ++lines;
    if (line > kLinesPerSecond) return;
    detail::log(LogLevel::Warning, "denied to pid {}: {}{}", caller().pid, status.exceptionMessage(),
                line == kLinesPerSecond ? " (further denials in this second are not logged)" : "");
}

template <class T>
Result<T> logged(Result<T> result) {
    logRefusal(result.error());
    return result;
}

class Events final : public registry::BnEvents {
public:
    explicit Events(Registry& registry) : registry_(registry) {}

    Result<void> watch(const sp<registry::IWatcher>& watcher) override {
        return registry_.watchAll(caller(), asBinder(watcher));
    }

private:
    Registry& registry_;
};

class ServiceManager final : public os::BnServiceManager {
public:
    ServiceManager(Registry& registry, const detail::AndroidDialect& dialect)
        : registry_(registry), dialect_(dialect) {}

    Result<sp<IBinder>> getService(const std::string& name) override { return checkService(name); }
    Result<os::Service> getService2(const std::string& name) override { return checkService2(name); }

    Result<sp<IBinder>> checkService(const std::string& name) override {
        return logged(registry_.find(caller(), name)).transform([](const Record& found) { return found.binder; });
    }

    Result<os::Service> checkService2(const std::string& name) override {
        return logged(registry_.find(caller(), name)).transform([](const Record& found) {
            const os::ServiceWithMetadata service{found.binder, (found.flags & FLAG_IS_LAZY_SERVICE) != 0};
            return os::Service::make<os::Service::Tag::serviceWithMetadata>(service);
        });
    }

    Result<void> addService(const std::string& name, const sp<IBinder>& service, bool /*allowIsolated*/,
                            int32_t dumpPriority) override {
        return logged<void>(registry_.add(caller(), name, service, dumpPriority));
    }

    Result<std::vector<std::string>> listServices(int32_t dumpPriority) override {
        return listAs(dumpPriority, [](const Record& record) { return record.name; });
    }

    Result<std::vector<os::ServiceDebugInfo>> getServiceDebugInfo() override {
        return listAs(std::nullopt, [](const Record& record) { return os::ServiceDebugInfo{record.name, record.pid}; });
    }

    Result<void> registerForNotifications(const std::string& name, const sp<os::IServiceCallback>& callback) override {
        return logged<void>(registry_.subscribe(caller(), name, asBinder(callback)));
    }

    Result<void> unregisterForNotifications(const std::string& name,
                                            const sp<os::IServiceCallback>& callback) override {
        return registry_.unsubscribe(name, asBinder(callback));
    }

    Result<bool> isDeclared(const std::string& name) override { return logged(registry_.isDeclared(caller(), name)); }

    Result<std::vector<std::string>> getDeclaredInstances(const std::string& interfaceName) override {
        return logged(registry_.declaredInstances(caller(), interfaceName));
    }

    Result<std::optional<std::string>> updatableViaApex(const std::string& /*name*/) override { return std::nullopt; }

    Result<std::vector<std::string>> getUpdatableNames(const std::string& /*apexName*/) override {
        return std::vector<std::string>();
    }

    Result<std::optional<os::ConnectionInfo>> getConnectionInfo(const std::string& /*name*/) override {
        return std::nullopt;
    }

    Result<void> registerClientCallback(const std::string& name, const sp<IBinder>& service,
                                        const sp<os::IClientCallback>& callback) override {
        return registry_.watchClients(caller(), name, service, asBinder(callback));
    }

    Result<void> tryUnregisterService(const std::string& name, const sp<IBinder>& service) override {
        return registry_.tryRemove(caller(), name, service);
    }

    Result<bool> checkServiceAccess(const CallerContext& who, const std::string& name,
                                    const std::string& permission) override {
        const auto* action = std::ranges::find(kActionNames, permission);
        if (action == kActionNames.end()) {
            return Status::fromExceptionCode(Status::EX_ILLEGAL_ARGUMENT, "the permission must be add, find or list");
        }
        return registry_.permits(static_cast<Action>(action - kActionNames.begin()), name,
                                 {who.pid, static_cast<uid_t>(who.uid)});
    }

private:
    using Record = Registry::Record;

    template <class Convert>
    Result<std::vector<std::invoke_result_t<Convert, Record>>> listAs(std::optional<int32_t> mask, Convert convert) {
        const Result<std::vector<Record>> records = logged(registry_.list(caller(), mask));
        if (!records) return records.error();
        std::vector<std::invoke_result_t<Convert, Record>> converted(records->size());
        std::ranges::transform(*records, converted.begin(), convert);
        return converted;
    }

    /// Translates the dialect's codes to those of the stub, which is Android 16's.
    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
        const bool newest = &dialect_ == &detail::kAndroidDialects[0];
        if (code == DESCRIBE_TRANSACTION && !newest) return UNKNOWN_TRANSACTION;
        if (code < FIRST_CALL_TRANSACTION || code > LAST_CALL_TRANSACTION) {
            return BnServiceManager::onTransact(code, data, reply, flags);
        }
        const auto* found = std::ranges::find(dialect_.codes, code);
        if (found == dialect_.codes.end()) return UNKNOWN_TRANSACTION;
        // A oneway call carries no pid, by which ownership and limits are kept.
        if (flags & FLAG_ONEWAY) return INVALID_OPERATION;

        const auto method = static_cast<ManagerMethod>(found - dialect_.codes.begin() + 1);
        const bool returnsUnion = method == ManagerMethod::GetService2 || method == ManagerMethod::CheckService2;
        if (returnsUnion && dialect_.serviceUnion == detail::ServiceUnion::Binder) return serveBareUnion(data, *reply);
        return BnServiceManager::onTransact(static_cast<uint32_t>(method), data, reply, flags);
    }

    status_t serveBareUnion(const Parcel& data, Parcel& reply) {
        std::string name;
        status_t status = data.enforceInterface(descriptor);
        if (status == OK) status = data.read(&name);
        if (status != OK) return status;
        const Result<sp<IBinder>> found = checkService(name);
        if (!found) return reply.writeStatus(found.error());
        constexpr int32_t kOpening[] = {Status::EX_NONE, detail::kPresent, 0};  // 0: the union's first member.
        status = reply.write(kOpening, sizeof kOpening);
        return status == OK ? reply.write(*found) : status;
    }

    Registry& registry_;
    const detail::AndroidDialect& dialect_;
};

/// A kernel driver lets go of a manager a moment after its process has ended, and refuses a successor until then.
Result<void> takeOver(ProcessState& process, const sp<BBinder>& manager) {
    const detail::Clock::time_point end = detail::fromNow(std::chrono::seconds(1));
    for (;;) {
        Result<void> became = process.becomeContextManager(manager);
        if (became.error() != ALREADY_EXISTS || detail::Clock::now() >= end) return became;
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
}

}  // namespace

Result<void> startServing(Registry& registry, const std::string& context, const detail::AndroidDialect& dialect,
                          detail::Partition partition) {
    dialect.adopt(partition);
    const sp<ProcessState> process = context.empty() ? ProcessState::self() : ProcessState::initWithDriver(context);
    const auto manager = sp<ServiceManager>::make(registry, dialect);
    manager->setExtension(sp<Events>::make(registry));
    registry.addManager(manager, ServiceManager::DUMP_FLAG_PRIORITY_DEFAULT);
    if (Result<void> became = takeOver(*process, manager); !became) return became;
    process->startThreadPool();

    const Context served = process->getContext();
    detail::log(LogLevel::Info, "serving {} on the {} transport, as Android {}", served.path, served.transport,
                dialect.name);
    return OK;
}

}  // namespace binderpp::manager
