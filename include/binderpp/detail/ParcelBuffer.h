#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <span>
#include <utility>

namespace binderpp::detail {

/// The owner of memory that a parcel has borrowed.
class ParcelStorage {
public:
    /// The parcel is done with the memory at `data`. Called once, on any thread.
    virtual void giveBack(const std::byte* data) = 0;

protected:
    ~ParcelStorage() = default;
};

struct Loan {
    std::span<std::byte> memory;
    ParcelStorage* storage = nullptr;  ///< Null if the lender outlives the parcel and needs no notice.
};

/// Lets a parcel be written straight into the memory that it will be sent from.
class ParcelLender {
public:
    /// At least `size` bytes, or none. It never blocks.
    virtual Loan lend(size_t size) = 0;

protected:
    ~ParcelLender() = default;
};

/// A parcel's bytes: in the parcel itself while they are few, then borrowed or on the heap.
class ParcelBuffer {
public:
    static constexpr size_t kInlineSize = 256;
    static constexpr size_t kMaxSize = INT32_MAX & ~size_t{7};

    // User-provided, so that `Parcel p{}` does not clear the inline bytes.
    ParcelBuffer() noexcept {}
    ParcelBuffer(ParcelBuffer&& other) noexcept { *this = std::move(other); }
    ~ParcelBuffer() { clear(); }

    ParcelBuffer& operator=(ParcelBuffer&& other) noexcept {
        if (this == &other) return *this;
        clear();
        sensitive_ = sensitive_ || other.sensitive_;
        if (other.onHeap_ || other.storage_) {
            data_ = std::exchange(other.data_, other.inline_);
            size_ = std::exchange(other.size_, 0);
            capacity_ = std::exchange(other.capacity_, kInlineSize);
            onHeap_ = std::exchange(other.onHeap_, false);
            storage_ = std::exchange(other.storage_, nullptr);
        } else if (assign(other.bytes())) {
            other.clear();
        }
        return *this;
    }

    std::byte* data() const noexcept { return data_; }
    size_t size() const noexcept { return size_; }
    std::span<const std::byte> bytes() const noexcept { return {data_, size_}; }
    ParcelStorage* storage() const noexcept { return storage_; }
    bool hasLender() const noexcept { return lender_ != nullptr; }

    void setLender(ParcelLender* lender) noexcept { lender_ = lender; }
    void markSensitive() noexcept { sensitive_ = true; }
    bool isSensitive() const noexcept { return sensitive_; }

    /// Makes the first `size` bytes writable. Bytes past the old size hold no defined value.
    [[nodiscard]] bool resize(size_t size) noexcept {
        if (size > capacity_ && !grow(size)) [[unlikely]]
            return false;
        if (size < size_ && sensitive_ && capacity_ > 0) ::explicit_bzero(data_ + size, size_ - size);
        size_ = size;
        return true;
    }

    [[nodiscard]] bool assign(std::span<const std::byte> bytes) noexcept {
        clear();
        if (!resize(bytes.size())) return false;
        if (!bytes.empty()) std::memcpy(data_, bytes.data(), bytes.size());
        return true;
    }

    /// Reads `bytes` in place. The first write copies them.
    void borrow(std::span<const std::byte> bytes, ParcelStorage* storage) noexcept {
        clear();
        data_ = const_cast<std::byte*>(bytes.data());
        size_ = bytes.size();
        capacity_ = 0;
        storage_ = storage;
    }

    void clear() noexcept {
        if (sensitive_ && capacity_ > 0) ::explicit_bzero(data_, size_);
        if (onHeap_) std::free(data_);
        if (storage_) storage_->giveBack(data_);
        data_ = inline_;
        size_ = 0;
        capacity_ = kInlineSize;
        onHeap_ = false;
        storage_ = nullptr;
    }

private:
    [[gnu::noinline]] bool grow(size_t needed) noexcept {
        if (needed > kMaxSize) return false;
        const size_t kept = std::min(size_, needed);
        Loan room = lender_ && data_ == inline_ ? lender_->lend(needed) : Loan{};
        const bool fromHeap = room.memory.empty();
        if (fromHeap) {
            const size_t capacity = std::min(kMaxSize, needed + needed / 2);
            void* memory = std::malloc(capacity);
            if (!memory) return false;
            room.memory = {static_cast<std::byte*>(memory), capacity};
        }
        if (kept > 0) std::memcpy(room.memory.data(), data_, kept);
        clear();
        data_ = room.memory.data();
        size_ = kept;
        capacity_ = room.memory.size();
        onHeap_ = fromHeap;
        storage_ = room.storage;
        return true;
    }

    std::byte* data_ = inline_;
    size_t size_ = 0;
    size_t capacity_ = kInlineSize;  // 0 while the bytes are borrowed for reading.
    ParcelStorage* storage_ = nullptr;
    ParcelLender* lender_ = nullptr;
    bool onHeap_ = false;
    bool sensitive_ = false;
    alignas(8) std::byte inline_[kInlineSize];
};

}  // namespace binderpp::detail
