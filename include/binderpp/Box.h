#pragma once

#include <binderpp/Parcel.h>

#include <concepts>
#include <optional>
#include <utility>

namespace binderpp {

/// A value on the heap, or null: AIDL's `@nullable(heap=true)`. It reads like `std::optional<T>` and copies and
/// compares by value, but `T` may be incomplete, so a type can hold a Box of itself.
template <class T>
class Box {
public:
    using value_type = T;

    Box() = default;
    Box(std::nullptr_t) noexcept {}
    Box(std::nullopt_t) noexcept {}
    Box(const T& value) : value_(new T(value)) {}
    Box(T&& value) : value_(new T(std::move(value))) {}
    Box(const Box& other) : value_(other ? new T(*other) : nullptr) {}
    Box(Box&& other) noexcept : value_(std::exchange(other.value_, nullptr)) {}
    ~Box() { delete value_; }

    /// `other` may be part of this box's own value, as in `list = list->next`.
    Box& operator=(Box other) noexcept {
        std::swap(value_, other.value_);
        return *this;
    }

    template <class... Args>
    T& emplace(Args&&... args) {
        delete std::exchange(value_, new T(std::forward<Args>(args)...));
        return *value_;
    }
    void reset() noexcept { delete std::exchange(value_, nullptr); }

    bool has_value() const noexcept { return value_ != nullptr; }
    explicit operator bool() const noexcept { return has_value(); }

    /// The value, or null.
    T* get() noexcept { return value_; }
    const T* get() const noexcept { return value_; }
    T* operator->() noexcept { return value_; }
    const T* operator->() const noexcept { return value_; }
    T& operator*() noexcept { return *value_; }
    const T& operator*() const noexcept { return *value_; }

    bool operator==(std::nullptr_t) const noexcept { return value_ == nullptr; }
    bool operator==(const Box& other) const { return value_ && other ? *value_ == *other : value_ == other.value_; }

    /// Null comes before every value.
    template <std::same_as<Box> Other>
    auto operator<=>(const Other& other) const {
        return value_ && other ? *value_ <=> *other : has_value() <=> other.has_value();
    }

private:
    T* value_ = nullptr;
};

/// It travels as `std::optional<T>` does.
template <class T>
struct Codec<Box<T>> {
    static status_t write(Parcel& parcel, const Box<T>& box) {
        return box ? parcel.write(*box) : parcel.writeInt32(Codec<T>::kNull);
    }

    static status_t read(const Parcel& parcel, Box<T>& box) {
        const size_t start = parcel.dataPosition();
        if (int32_t word = 0; parcel.readInt32(&word) == OK && word == Codec<T>::kNull) {
            box.reset();
            return OK;
        }
        parcel.setDataPosition(start);
        return parcel.read(&box.emplace());
    }
};

}  // namespace binderpp
