#pragma once

#include <binderpp/Parcel.h>

#include <algorithm>

namespace binderpp {

namespace detail {

/// Whether `value`, an `sp` or an array of them, has a null in it.
template <class T>
bool holdsNull(const T& value) {
    if constexpr (requires { value.begin(); }) {
        return std::any_of(value.begin(), value.end(), [](const auto& element) { return holdsNull(element); });
    } else {
        return !value;
    }
}

template <class T>
class NonNullField {
public:
    explicit NonNullField(T& value) : value_(value) {}
    T& value() const { return value_; }

private:
    T& value_;
};

}  // namespace detail

/// For `writeFields` and `readFields`: a binder, or an array of them, in which a null gives UNEXPECTED_NULL.
template <class T>
detail::NonNullField<T> nonNull(T& binders) {
    return detail::NonNullField<T>(binders);
}

template <class T>
struct Codec<detail::NonNullField<T>> {
    static status_t write(Parcel& parcel, detail::NonNullField<T> field) {
        return detail::holdsNull(field.value()) ? UNEXPECTED_NULL : parcel.write(field.value());
    }

    static status_t read(const Parcel& parcel, detail::NonNullField<T> field) {
        const status_t status = parcel.read(&field.value());
        return status == OK && detail::holdsNull(field.value()) ? UNEXPECTED_NULL : status;
    }
};

}  // namespace binderpp
