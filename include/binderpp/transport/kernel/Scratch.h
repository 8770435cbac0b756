#pragma once

#include <binderpp/detail/ParcelBuffer.h>

#include <memory>
#include <new>

namespace binderpp::detail::kernel {

/// Memory in which one thread writes message after message, so that a steady call allocates none. Pages that no message
/// has reached cost nothing.
class Scratch final : public ParcelLender, private ParcelStorage {
public:
    /// For a parcel that is known to end before the next begins.
    Loan lend(size_t size) override {
        if (size > kSize) return {};
        if (!memory_) memory_.reset(new (std::nothrow) std::byte[kSize]);
        return {{memory_.get(), memory_ ? kSize : 0}};
    }

    /// For any parcel that ends on this thread.
    Loan lendIfFree(size_t size) {
        const Loan loan = lent_ ? Loan{} : lend(size);
        if (loan.memory.empty()) return {};
        lent_ = true;
        return {loan.memory, this};
    }

private:
    static constexpr size_t kSize = size_t{128} * 1024;

    void giveBack(const std::byte* /*data*/) override { lent_ = false; }

    std::unique_ptr<std::byte[]> memory_;
    bool lent_ = false;
};

}  // namespace binderpp::detail::kernel
