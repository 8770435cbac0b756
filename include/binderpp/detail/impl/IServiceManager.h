#pragma once

#include <binderpp/IServiceManager.h>
#include <binderpp/detail/Precompiled.h>
#include <binderpp/detail/manager/ManagerSession.h>

#include <pthread.h>

namespace binderpp {

namespace detail {

extern "C" {
BINDERPP_DETAIL_ANCHOR IServiceManager* binderpp_anchor_manager = nullptr;
BINDERPP_DETAIL_ANCHOR ManagerSession* binderpp_anchor_manager_session = nullptr;
BINDERPP_DETAIL_ANCHOR pthread_once_t binderpp_anchor_manager_once = PTHREAD_ONCE_INIT;
}

inline ManagerSession& managerSession() { return *binderpp_anchor_manager_session; }

}  // namespace detail

BINDERPP_DETAIL_INLINE Result<void> IServiceManager::addService(std::string_view name, const sp<IBinder>& service,
                                                                bool allowIsolated, int32_t dumpPriority) {
    if (!service) return detail::failure(UNEXPECTED_NULL, "cannot register null as '{}'", name);
    return detail::managerSession().registrations.add(name, service, allowIsolated, dumpPriority);
}

BINDERPP_DETAIL_INLINE sp<IBinder> IServiceManager::getService(std::string_view name) {
    return detail::managerSession().wait(name, detail::fromNow(std::chrono::seconds(5))).orLog();
}

BINDERPP_DETAIL_INLINE sp<IBinder> IServiceManager::checkService(std::string_view name) {
    return detail::managerSession().check(name).orLog();
}

BINDERPP_DETAIL_INLINE Result<sp<IBinder>> IServiceManager::findService(std::string_view name) {
    return detail::managerSession().check(name).orReason(name);
}

BINDERPP_DETAIL_INLINE Result<sp<IBinder>> IServiceManager::waitForService(std::string_view name,
                                                                           std::chrono::duration<double> limit) {
    return detail::managerSession().wait(name, detail::fromNow(limit)).orReason(name);
}

BINDERPP_DETAIL_INLINE Result<std::vector<std::string>> IServiceManager::listServices(int32_t dumpPriority) {
    return detail::managerSession().ask<std::vector<std::string>>(detail::ManagerMethod::ListServices, dumpPriority);
}

BINDERPP_DETAIL_INLINE Result<std::vector<IServiceManager::ServiceDebugInfo>> IServiceManager::getServiceDebugInfo() {
    return detail::managerSession().ask<std::vector<ServiceDebugInfo>>(detail::ManagerMethod::GetServiceDebugInfo);
}

BINDERPP_DETAIL_INLINE Result<bool> IServiceManager::isDeclared(std::string_view name) {
    return detail::managerSession().ask<bool>(detail::ManagerMethod::IsDeclared, name);
}

BINDERPP_DETAIL_INLINE Result<std::vector<std::string>> IServiceManager::getDeclaredInstances(
    std::string_view interface) {
    return detail::managerSession().ask<std::vector<std::string>>(detail::ManagerMethod::GetDeclaredInstances,
                                                                  interface);
}

BINDERPP_DETAIL_INLINE Result<void> IServiceManager::registerForNotifications(
    std::string_view name, const sp<LocalRegistrationCallback>& callback) {
    if (!callback) return UNEXPECTED_NULL;
    return detail::managerSession().registrations.subscribe(name, callback, detail::ManagerFinder::kPatience);
}

BINDERPP_DETAIL_INLINE Result<void> IServiceManager::unregisterForNotifications(
    std::string_view name, const sp<LocalRegistrationCallback>& callback) {
    return detail::managerSession().registrations.unsubscribe(name, callback);
}

BINDERPP_DETAIL_INLINE Result<void> IServiceManager::registerClientCallback(std::string_view name,
                                                                            const sp<IBinder>& service,
                                                                            const sp<ClientCallback>& callback) {
    if (!service || !callback) return UNEXPECTED_NULL;
    return detail::managerSession().registrations.watchClients(name, service, callback);
}

BINDERPP_DETAIL_INLINE Result<void> IServiceManager::tryUnregisterService(std::string_view name,
                                                                          const sp<IBinder>& service) {
    if (!service) return UNEXPECTED_NULL;
    return detail::managerSession().registrations.tryRemove(name, service);
}

BINDERPP_DETAIL_INLINE sp<IServiceManager> defaultServiceManager() {
    ::pthread_once(&detail::binderpp_anchor_manager_once, [] {
        const auto startSession = [] {
            detail::binderpp_anchor_manager_session =
                new detail::ManagerSession(detail::binderpp_anchor_manager_session);
        };
        detail::binderpp_anchor_manager = new IServiceManager;  // Its first reference is never dropped.
        startSession();
        ::pthread_atfork(nullptr, nullptr, startSession);
    });
    return detail::shareImmortal(*detail::binderpp_anchor_manager);
}

}  // namespace binderpp
