#pragma once

#include <binderpp/IPCThreadState.h>
#include <binderpp/IServiceManager.h>

#include <concepts>
#include <string_view>

namespace binderpp {

/// The base of a service that knows its own name:
///
///     struct Power : BnPowerManager, BinderService<Power> {
///         static const char* getServiceName() { return "power"; }
///     };
template <class Service>
class BinderService {
public:
    /// Makes a `Service` and registers it.
    static Result<void> publish(bool allowIsolated = false,
                                int32_t dumpPriority = IServiceManager::DUMP_FLAG_PRIORITY_DEFAULT) {
        static_assert(std::derived_from<Service, BBinder>, "binderpp: a BinderService must also derive from a stub");
        static_assert(
            requires { std::string_view(Service::getServiceName()); },
            "binderpp: a BinderService needs `static const char* getServiceName()`");
        return defaultServiceManager()->addService(Service::getServiceName(), sp<Service>::make(), allowIsolated,
                                                   dumpPriority);
    }

    /// Publishes, then serves on the pool and on this thread until `ProcessState::stopServing`.
    static Result<void> publishAndJoinThreadPool(bool allowIsolated = false,
                                                 int32_t dumpPriority = IServiceManager::DUMP_FLAG_PRIORITY_DEFAULT) {
        Result<void> published = publish(allowIsolated, dumpPriority);
        if (!published) return published;
        ProcessState::self()->startThreadPool();
        IPCThreadState::self()->joinThreadPool();
        return OK;
    }
};

}  // namespace binderpp
