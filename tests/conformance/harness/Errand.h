#pragma once

// An errand is a lambda with no captures that runs in a peer's process, so that a test shows both of its sides in one
// place. All processes of the suite run the same program, so they number the lambdas alike before `main`.

#include <conformance/harness/IPeer.h>

#include <stdexcept>
#include <tuple>

namespace harness {

/// Every lambda of one kind, by its number. Never destroyed, because a pool thread may look at it during `exit`.
template <class Function>
std::vector<Function*>& numbered() {
    static auto* const all = new std::vector<Function*>;
    return *all;
}

template <class Function>
uint32_t enrol(Function* function) {
    numbered<Function>().push_back(function);
    return static_cast<uint32_t>(numbered<Function>().size() - 1);
}

using ErrandStub = status_t(const Parcel& data, Parcel& reply);
inline const std::vector<ErrandStub*>& errands() { return numbered<ErrandStub>(); }

template <class F, class = decltype(&F::operator())>
struct Errand;

template <class F, class R, class... P>
struct Errand<F, R (F::*)(P...) const> {
    using Value = R;

    static status_t serve(const Parcel& data, Parcel& reply) {
        std::tuple<std::remove_cvref_t<P>...> args;
        const status_t status = std::apply([&](auto&... each) { return data.readFields(each...); }, args);
        if (status != OK) return status;
        if constexpr (std::is_void_v<R>) {
            std::apply(F{}, args);
            return OK;
        } else {
            return reply.write(std::apply(F{}, args));
        }
    }

    static Status send(const sp<IPeer>& peer, Parcel* reply, uint32_t flags, const std::remove_cvref_t<P>&... args) {
        Parcel data;
        if (const status_t status = data.writeFields(args...); status != OK) return status;
        return binderOf(peer)->transactWithStatus(IPeer::kFirstErrand + number, data, reply, flags);
    }

    static inline const uint32_t number = enrol<ErrandStub>(serve);
};

/// Runs `errand(args...)` in the process of `peer`, and gives the outcome of the call.
template <class F, class... Args>
Status attempt(const sp<IPeer>& peer, F /*errand*/, const Args&... args) {
    return Errand<F>::send(peer, nullptr, 0, args...);
}

/// The same as a oneway call.
template <class F, class... Args>
Status post(const sp<IPeer>& peer, F /*errand*/, const Args&... args) {
    return Errand<F>::send(peer, nullptr, IBinder::FLAG_ONEWAY, args...);
}

/// Gives the errand's result. It throws if the call fails.
template <class F, class... Args>
auto runIn(const sp<IPeer>& peer, F /*errand*/, const Args&... args) {
    const auto check = [](const Status& status) {
        if (!status.isOk()) throw std::runtime_error("an errand failed: " + toString(status));
    };
    Parcel reply;
    check(Errand<F>::send(peer, &reply, 0, args...));
    if constexpr (!std::is_void_v<typename Errand<F>::Value>) {
        typename Errand<F>::Value value{};
        check(reply.read(&value));
        return value;
    }
}

}  // namespace harness
