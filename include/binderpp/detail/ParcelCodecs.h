#pragma once

// Parcel's templates, and the codecs of numbers, strings and parcelables.

#include <binderpp/Parcel.h>
#include <binderpp/detail/Fields.h>
#include <binderpp/detail/ParcelAccess.h>

#include <concepts>
#include <optional>
#include <tuple>
#include <type_traits>

namespace binderpp {

/// A class that marshals itself, as on Android. The Parcel adds the word before it that tells it from null.
template <class T>
concept Parcelable = requires(T& value, const T& constant, Parcel* out, const Parcel* in) {
    { constant.writeToParcel(out) } -> std::same_as<status_t>;
    { value.readFromParcel(in) } -> std::same_as<status_t>;
};

namespace detail {

template <class T>
struct CannotTravel {
    static_assert(Marshallable<T>,
                  "binderpp: the type T in CannotTravel<T> cannot travel in a Parcel. Use numbers, enums, strings, "
                  "vectors, arrays, sp, descriptors, optionals of what AIDL allows to be null, or plain structs of "
                  "these; or give it writeToParcel and readFromParcel; or specialise binderpp::Codec for it");
    static constexpr status_t status = BAD_TYPE;
};

template <class T>
inline constexpr bool kIsStdArray = false;
template <class T, size_t N>
inline constexpr bool kIsStdArray<std::array<T, N>> = true;

template <class T>
concept PlainStruct = std::is_class_v<T> && std::is_aggregate_v<T> && !Parcelable<T> && !kIsStdArray<T>;

template <class T>
concept Scalar = (std::is_arithmetic_v<T> && sizeof(T) <= 8 && !std::same_as<T, long double>) || std::is_enum_v<T>;

inline constexpr int32_t kAbsent = 0;
inline constexpr int32_t kPresent = 1;

inline status_t readPresence(const Parcel& parcel) {
    int32_t word = 0;
    if (const status_t status = parcel.readInt32(&word); status != OK) return status;
    return word == kPresent ? OK : word == kAbsent ? UNEXPECTED_NULL : BAD_VALUE;
}

/// A parcelable without its presence word.
template <class T>
status_t writeBody(Parcel& parcel, const T& value) {
    return ParcelAccess::nested(parcel, [&] {
        if constexpr (Parcelable<T>) {
            return value.writeToParcel(&parcel);
        } else {
            const auto write = [&](const auto&... fields) { return parcel.writeFields(fields...); };
            return std::apply(write, tieFields(value));
        }
    });
}

template <class T>
status_t readBody(const Parcel& parcel, T& value) {
    return ParcelAccess::nested(parcel, [&] {
        if constexpr (Parcelable<T>) {
            return value.readFromParcel(&parcel);
        } else {
            const auto read = [&](auto&... fields) { return parcel.readFields(fields...); };
            return std::apply(read, tieFields(value));
        }
    });
}

}  // namespace detail

template <class T>
status_t Parcel::write(const T& value) {
    if constexpr (Marshallable<T>) {
        return Codec<T>::write(*this, value);
    } else {
        return detail::CannotTravel<T>::status;
    }
}

template <class T>
status_t Parcel::read(T* value) const {
    if constexpr (Marshallable<T>) {
        return Codec<T>::read(*this, *value);
    } else {
        return detail::CannotTravel<T>::status;
    }
}

template <class T>
Result<T> Parcel::read() const {
    return fetch<T>(&Parcel::read<T>);
}

template <class... Fields>
status_t Parcel::writeFields(const Fields&... fields) {
    const size_t start = position_;
    status_t status = writeInt32(0);
    ((status = status == OK ? write(fields) : status), ...);
    if (status != OK) return status;
    const size_t end = position_;
    setDataPosition(start);
    status = writeInt32(static_cast<int32_t>(end - start));
    setDataPosition(end);
    return status;
}

template <class... Fields>
status_t Parcel::readFields(Fields&&... fields) const {
    const size_t start = position_;
    int32_t size = 0;
    status_t status = readInt32(&size);
    if (status != OK) return status;
    if (size < 4 || static_cast<size_t>(size) > dataSize() - start) return BAD_VALUE;
    const size_t end = start + static_cast<size_t>(size);
    ((status = status == OK && position_ < end ? read(std::addressof(fields)) : status), ...);
    if (status == OK && position_ > end) return BAD_VALUE;
    setDataPosition(end);
    return status;
}

/// Numbers and enums. Whatever is smaller than 4 bytes travels as an int32, and a byte is signed.
template <detail::Scalar T>
struct Codec<T> {
    using Wire = std::conditional_t<(sizeof(T) < 4), int32_t, T>;
    using Narrow = std::conditional_t<sizeof(T) == 1, int8_t, T>;
    static constexpr size_t kMinSize = sizeof(Wire);

    static status_t write(Parcel& parcel, T value) {
        const auto wire = static_cast<Wire>(static_cast<Narrow>(value));  // NOLINT(bugprone-signed-char-misuse)
        return parcel.write(&wire, sizeof wire);
    }

    static status_t read(const Parcel& parcel, T& value) {
        const std::byte* bytes = nullptr;
        const status_t status = detail::ParcelAccess::take(parcel, sizeof(Wire), bytes);
        if (status == OK) value = static_cast<T>(detail::loadOnce<Wire>(bytes));
        return status;
    }
};

template <>
struct Codec<std::string_view> {
    static status_t write(Parcel& parcel, std::string_view text) { return parcel.writeUtf8AsUtf16(text); }
};

template <size_t N>
struct Codec<char[N]> {
    static status_t write(Parcel& parcel, const char (&text)[N]) {
        return parcel.writeUtf8AsUtf16({text, ::strnlen(text, N)});
    }
};

template <>
struct Codec<std::string> : Codec<std::string_view> {
    static constexpr int32_t kNull = detail::kNullLength;
    static status_t read(const Parcel& parcel, std::string& text) { return parcel.readUtf8FromUtf16(&text); }
};

template <>
struct Codec<String16> {
    static constexpr int32_t kNull = detail::kNullLength;
    static status_t write(Parcel& parcel, const String16& text) { return parcel.writeString16(text); }
    static status_t read(const Parcel& parcel, String16& text) { return parcel.readString16(&text); }
};

/// A Parcelable, or a plain struct in the bytes of the AIDL parcelable with the same fields.
template <class T>
    requires Parcelable<T> || detail::PlainStruct<T>
struct Codec<T> {
    static constexpr int32_t kNull = detail::kAbsent;

    static status_t write(Parcel& parcel, const T& value) {
        const status_t status = parcel.writeInt32(detail::kPresent);
        return status == OK ? detail::writeBody(parcel, value) : status;
    }

    static status_t read(const Parcel& parcel, T& value) {
        const status_t status = detail::readPresence(parcel);
        return status == OK ? detail::readBody(parcel, value) : status;
    }
};

template <class T>
    requires requires { Codec<T>::kNull; }
struct Codec<std::optional<T>> {
    static status_t write(Parcel& parcel, const std::optional<T>& value) {
        return value ? parcel.write(*value) : parcel.writeInt32(Codec<T>::kNull);
    }

    static status_t read(const Parcel& parcel, std::optional<T>& value) {
        const size_t start = parcel.dataPosition();
        if (int32_t word = 0; parcel.readInt32(&word) == OK && word == Codec<T>::kNull) {
            value.reset();
            return OK;
        }
        parcel.setDataPosition(start);
        if (!value) value = T{};
        return parcel.read(&*value);
    }
};

}  // namespace binderpp
