#pragma once

#include <binderpp/Parcel.h>
#include <binderpp/aidl/Reflection.h>

#include <compare>
#include <memory>
#include <optional>
#include <string>

namespace binderpp {

/// A field that holds any one parcelable, so that others can extend a type that they do not own. It keeps the value in
/// its travelling form, so a process that does not know the type still passes it on, binders and descriptors included.
///
/// The type must come from aidlgen, or have `static constexpr std::string_view descriptor`. Copies are cheap, and
/// several threads may read one holder.
class ParcelableHolder {
public:
    ParcelableHolder() = default;
    /// A holder of `Stability::Vintf` takes only `@VintfStability` types.
    explicit ParcelableHolder(Stability stability) : vintf_(stability == Stability::Vintf) {}

    /// Replaces the contents. If that fails, they stay as they were.
    template <class T>
    Result<void> setParcelable(const T& value) {
        if (vintf_ && !requires { aidl::Reflection<T>::vintf; }) {
            return detail::failure(BAD_VALUE, "a VINTF holder cannot take {}, which is not @VintfStability",
                                   nameOf<T>());
        }
        auto contents = std::make_shared<Parcel>();
        status_t status = contents->writeUtf8AsUtf16(nameOf<T>());
        if (status == OK) status = detail::writeBody(*contents, value);
        if (status == OK) contents_ = std::move(contents);
        return status;
    }

    /// The value; nothing if the holder is empty or holds another type.
    template <class T>
    Result<std::optional<T>> getParcelable() const {
        std::optional<T> value;
        if (empty()) return value;
        Parcel parcel;
        std::string name;
        status_t status = open(parcel, name);
        if (status == OK && name == nameOf<T>()) status = detail::readBody(parcel, *(value = T{}));
        if (status != OK) return status;
        return value;
    }

    /// The AIDL name of the type that it holds; empty if it holds none.
    std::string typeName() const;

    bool empty() const noexcept { return contents_ == nullptr; }
    void reset() noexcept { contents_.reset(); }
    Stability getStability() const noexcept { return vintf_ ? Stability::Vintf : Stability::Local; }

    status_t writeToParcel(Parcel* parcel) const;

    status_t readFromParcel(const Parcel* parcel);

    /// Holders compare by the bytes that they hold.
    bool operator==(const ParcelableHolder& other) const { return bytes() == other.bytes(); }
    std::strong_ordering operator<=>(const ParcelableHolder& other) const { return bytes() <=> other.bytes(); }

private:
    template <class T>
    static constexpr std::string_view nameOf() {
        if constexpr (aidl::Composite<T>) {
            return aidl::Reflection<T>::name;
        } else {
            static_assert(
                requires { T::descriptor; },
                "binderpp: a type in a ParcelableHolder must come from aidlgen, "
                "or have `static constexpr std::string_view descriptor`");
            return T::descriptor;
        }
    }

    std::string_view bytes() const {
        if (empty()) return {};
        return {reinterpret_cast<const char*>(contents_->data()), contents_->dataSize()};
    }

    /// Reading moves a parcel's position, and the contents are shared: so each reader takes a copy.
    status_t open(Parcel& copy, std::string& name) const;

    std::shared_ptr<const Parcel> contents_;  // The type's name, then its body.
    bool vintf_ = false;
};

std::string toString(detail::Shown<ParcelableHolder> shown);

}  // namespace binderpp

template <>
struct fmt::formatter<binderpp::ParcelableHolder> : binderpp::detail::ToStringFormatter<binderpp::ParcelableHolder> {};

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/ParcelableHolder.h>
#endif
