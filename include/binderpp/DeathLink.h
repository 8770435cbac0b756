#pragma once

#include <binderpp/IBinder.h>

#include <concepts>
#include <utility>

namespace binderpp {

/// Owns a link made by `onDeath`. While it lives it keeps the proxy, so the link cannot lapse.
///
/// To destroy it unlinks, without waiting for a callback that has begun on another thread: let the callback own what
/// it uses.
class [[nodiscard]] DeathLink {
public:
    DeathLink() = default;
    DeathLink(DeathLink&& other) noexcept { swap(other); }
    DeathLink& operator=(DeathLink other) noexcept {
        swap(other);
        return *this;
    }
    ~DeathLink() {
        if (binder_) static_cast<void>(binder_->unlinkToDeath(recipient_));
    }

    void reset() { *this = DeathLink(); }

    /// OK if the link was made, DEAD_OBJECT if the callback ran at once, and otherwise why it never will.
    status_t status() const noexcept { return status_; }

private:
    template <std::invocable F>
    friend DeathLink onDeath(const sp<IBinder>& binder, F callback);

    void swap(DeathLink& other) noexcept {
        binder_.swap(other.binder_);
        recipient_.swap(other.recipient_);
        std::swap(status_, other.status_);
    }

    sp<IBinder> binder_;
    sp<IBinder::DeathRecipient> recipient_;
    status_t status_ = NO_INIT;
};

/// Runs `callback` once when the process of `binder` ends, on a pool thread or on the thread that polls. If the death
/// is known already, it runs before `onDeath` returns. For a local object it never runs.
template <std::invocable F>
DeathLink onDeath(const sp<IBinder>& binder, F callback) {
    struct Recipient final : IBinder::DeathRecipient {
        explicit Recipient(F&& function) : run(std::move(function)) {}
        void binderDied(const wp<IBinder>& /*who*/) override { run(); }
        F run;
    };

    const auto recipient = sp<Recipient>::make(std::move(callback));
    DeathLink link;
    link.status_ = binder ? binder->linkToDeath(recipient) : UNEXPECTED_NULL;
    if (link.status_ == DEAD_OBJECT) recipient->run();
    if (link.status_ == OK) {
        link.binder_ = binder;
        link.recipient_ = recipient;
    }
    return link;
}

}  // namespace binderpp
