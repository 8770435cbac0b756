#pragma once

#include <binderpp/Parcel.h>
#include <binderpp/aidl/Print.h>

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
    std::string typeName() const {
        Parcel parcel;
        std::string name;
        return !empty() && open(parcel, name) == OK ? name : std::string();
    }

    bool empty() const noexcept { return contents_ == nullptr; }
    void reset() noexcept { contents_.reset(); }
    Stability getStability() const noexcept { return vintf_ ? Stability::Vintf : Stability::Local; }

    status_t writeToParcel(Parcel* parcel) const {
        const size_t size = bytes().size();
        status_t status = parcel->writeInt32(vintf_);
        if (status == OK) status = parcel->writeInt32(static_cast<int32_t>(size));
        return status == OK && size > 0 ? parcel->appendFrom(contents_.get(), 0, size) : status;
    }

    status_t readFromParcel(const Parcel* parcel) {
        int32_t stability = 0;
        int32_t length = 0;
        status_t status = parcel->readInt32(&stability);
        if (status == OK) status = parcel->readInt32(&length);
        if (status != OK) return status;
        const auto size = static_cast<size_t>(length);
        if (stability != int32_t{vintf_} || length < 0 || length % 4 != 0 || size > parcel->dataAvail())
            return BAD_VALUE;

        auto contents = size > 0 ? std::make_shared<Parcel>() : nullptr;
        if (contents) status = contents->appendFrom(parcel, parcel->dataPosition(), size);
        parcel->setDataPosition(parcel->dataPosition() + size);
        if (status == OK) contents_ = std::move(contents);
        return status;
    }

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
    status_t open(Parcel& copy, std::string& name) const {
        const status_t status = copy.appendFrom(contents_.get(), 0, contents_->dataSize());
        copy.setDataPosition(0);
        return status == OK ? copy.readUtf8FromUtf16(&name) : status;
    }

    std::shared_ptr<const Parcel> contents_;  // The type's name, then its body.
    bool vintf_ = false;
};

inline std::string toString(detail::Shown<ParcelableHolder> shown) {
    const ParcelableHolder& holder = shown.value;
    return holder.empty() ? "empty" : fmt::format("holder of {}", aidl::detail::quoted(holder.typeName()));
}

}  // namespace binderpp

template <>
struct fmt::formatter<binderpp::ParcelableHolder> : binderpp::detail::ToStringFormatter<binderpp::ParcelableHolder> {};
