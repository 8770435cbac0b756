#pragma once

#include <binderpp/detail/manager/ServiceWaiter.h>

namespace binderpp::detail {

/// A process's dealings with the manager. A forked child may find any of its locks held, and starts a new one.
struct ManagerSession {
    /// Null with a status of OK: a manager runs, and the name is not registered.
    struct LookUp {
        sp<IBinder> service;
        Status status;

        sp<IBinder> orLog() const {
            if (!status.isOk()) log(LogLevel::Error, "{}", status);
            return service;
        }

        Result<sp<IBinder>> orReason(std::string_view name) const {
            if (service) return service;
            return status.isOk() ? serviceAbsent(name) : status;
        }
    };

    explicit ManagerSession(const ManagerSession* parent) : inherited(parent) {}

    LookUp check(std::string_view name) {
        LookUp found;
        const auto lookUp = [&](const sp<ManagerProxy>& manager) {
            return manager->lookUp(name, false, found.service);
        };
        found.status = finder.with(lookUp, {});
        return found;
    }

    LookUp wait(std::string_view name, Clock::time_point end) {
        LookUp found;
        found.status = sp<ServiceWaiter>::make(finder, registrations, name)->wait(end, found.service);
        return found;
    }

    template <class T, class... Args>
    Result<T> ask(ManagerMethod method, const Args&... args) {
        Parcel reply;
        const Status status =
            finder.with([&](const sp<ManagerProxy>& manager) { return manager->transact(method, reply, args...); });
        if (!status.isOk()) return status;
        return reply.read<T>();
    }

    ManagerFinder finder;
    Registrations registrations{finder};
    const ManagerSession* const inherited;  ///< Never used again, and never destroyed.
};

}  // namespace binderpp::detail
