#pragma once

// The codecs of vectors and arrays: a count, then the elements.

#include <binderpp/Parcel.h>
#include <binderpp/detail/ParcelCodecs.h>

#include <array>
#include <span>
#include <vector>

namespace binderpp {

namespace detail {

/// An element that lies in memory as it does on the wire, so that an array of them is one copy. Bytes are packed.
template <class T>
concept Packed = Scalar<T> && sizeof(T) != 2 && !std::same_as<T, bool>;

template <class T>
constexpr size_t minElementSize() {
    if constexpr (Packed<T>) return sizeof(T);
    if constexpr (requires { Codec<T>::kMinSize; }) return Codec<T>::kMinSize;
    return 4;
}

template <class T, class Range>
status_t writeArray(Parcel& parcel, const Range& elements) {
    if (elements.size() > ParcelBuffer::kMaxSize / minElementSize<T>()) return TOO_LARGE;
    if (const status_t status = parcel.writeInt32(static_cast<int32_t>(elements.size())); status != OK) return status;
    if constexpr (Packed<T>) {
        return parcel.write(elements.data(), elements.size() * sizeof(T));
    } else {
        for (const T& element : elements) {
            if (const status_t status = parcel.write(element); status != OK) return status;
        }
        return OK;
    }
}

/// Reads a count, and refuses one that the bytes left could not fill.
template <class T>
status_t readCount(const Parcel& parcel, size_t& count) {
    int32_t word = 0;
    if (const status_t status = parcel.readInt32(&word); status != OK) return status;
    if (word == kNullLength) return UNEXPECTED_NULL;
    count = static_cast<size_t>(word);
    return word < 0 || count > parcel.dataAvail() / minElementSize<T>() ? BAD_VALUE : OK;
}

}  // namespace detail

template <class T>
    requires Marshallable<T>
struct Codec<std::vector<T>> {
    static constexpr int32_t kNull = detail::kNullLength;

    static status_t write(Parcel& parcel, const std::vector<T>& elements) {
        return detail::writeArray<T>(parcel, elements);
    }

    static status_t read(const Parcel& parcel, std::vector<T>& elements) {
        size_t count = 0;
        if (const status_t status = detail::readCount<T>(parcel, count); status != OK) return status;
        if constexpr (detail::Packed<T> && sizeof(T) == 1) {
            const std::byte* bytes = nullptr;
            const status_t status = detail::ParcelAccess::take(parcel, count, bytes);
            const auto* first = reinterpret_cast<const T*>(bytes);
            if (status == OK) elements.assign(first, first + count);  // Unlike resize, it does not clear them first.
            return status;
        } else if constexpr (detail::Packed<T>) {
            elements.resize(count);
            return parcel.read(elements.data(), count * sizeof(T));
        } else {
            // An element may be far larger in memory than on the wire, so the count alone earns it no memory.
            elements.clear();
            elements.reserve(std::min(count, parcel.dataAvail() / sizeof(T)));
            while (elements.size() < count) {
                T element{};
                if (const status_t status = parcel.read(std::addressof(element)); status != OK) return status;
                elements.push_back(std::move(element));
            }
            return OK;
        }
    }
};

template <class T, size_t N>
    requires Marshallable<T>
struct Codec<std::array<T, N>> {
    static constexpr int32_t kNull = detail::kNullLength;

    static status_t write(Parcel& parcel, const std::array<T, N>& elements) {
        return detail::writeArray<T>(parcel, elements);
    }

    static status_t read(const Parcel& parcel, std::array<T, N>& elements) {
        size_t count = 0;
        if (const status_t status = detail::readCount<T>(parcel, count); status != OK) return status;
        if (count != N) return BAD_VALUE;
        if constexpr (detail::Packed<T>) {
            return parcel.read(elements.data(), N * sizeof(T));
        } else {
            for (T& element : elements) {
                if (const status_t status = parcel.read(std::addressof(element)); status != OK) return status;
            }
            return OK;
        }
    }
};

/// Written as a vector is.
template <class T, size_t N>
    requires Marshallable<std::remove_const_t<T>>
struct Codec<std::span<T, N>> {
    static status_t write(Parcel& parcel, std::span<T, N> elements) {
        return detail::writeArray<std::remove_const_t<T>>(parcel, elements);
    }
};

}  // namespace binderpp
