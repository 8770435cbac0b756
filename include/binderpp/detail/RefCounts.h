#pragma once

#include <atomic>
#include <cstdint>

namespace binderpp {

class RefBase;

namespace detail {

/// The counts of one RefBase. They outlive it for as long as a `wp` refers to them.
class RefCounts {
public:
    explicit RefCounts(RefBase* object) : object_(object) {}

    void incStrong() noexcept { strong_.fetch_add(1, std::memory_order_relaxed); }
    inline void decStrong() noexcept;

    /// Fails once the count has reached zero: a dying object is never revived.
    [[nodiscard]] bool tryIncStrong() noexcept {
        for (int32_t seen = strong(); seen > 0;) {
            if (strong_.compare_exchange_weak(seen, seen + 1, std::memory_order_acquire)) return true;
        }
        return false;
    }

    void incWeak() noexcept { weak_.fetch_add(1, std::memory_order_relaxed); }

    // Out of line, or GCC takes two releases in a row for a use after free.
    [[gnu::noinline]] void decWeak() noexcept {
        if (weak_.fetch_sub(1, std::memory_order_acq_rel) == 1) delete this;
    }

    /// For an object that ends without losing its last reference: it was on the stack, or its constructor threw.
    void expire() noexcept { strong_.store(0, std::memory_order_relaxed); }

    int32_t strong() const noexcept { return strong_.load(std::memory_order_relaxed); }

private:
    // An object is born with the reference that `sp::make` adopts, so its constructor may safely hand out `this`.
    std::atomic<int32_t> strong_{1};
    std::atomic<int32_t> weak_{1};  // One belongs to the object itself.
    RefBase* const object_;
};

}  // namespace detail
}  // namespace binderpp
