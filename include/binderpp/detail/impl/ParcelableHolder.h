#pragma once

#include <binderpp/ParcelableHolder.h>
#include <binderpp/aidl/Print.h>
#include <binderpp/detail/Precompiled.h>

namespace binderpp {

BINDERPP_DETAIL_INLINE std::string ParcelableHolder::typeName() const {
    Parcel parcel;
    std::string name;
    return !empty() && open(parcel, name) == OK ? name : std::string();
}

BINDERPP_DETAIL_INLINE status_t ParcelableHolder::writeToParcel(Parcel* parcel) const {
    const size_t size = bytes().size();
    status_t status = parcel->writeInt32(vintf_);
    if (status == OK) status = parcel->writeInt32(static_cast<int32_t>(size));
    return status == OK && size > 0 ? parcel->appendFrom(contents_.get(), 0, size) : status;
}

BINDERPP_DETAIL_INLINE status_t ParcelableHolder::readFromParcel(const Parcel* parcel) {
    int32_t stability = 0;
    int32_t length = 0;
    status_t status = parcel->readInt32(&stability);
    if (status == OK) status = parcel->readInt32(&length);
    if (status != OK) return status;
    const auto size = static_cast<size_t>(length);
    if (stability != int32_t{vintf_} || length < 0 || length % 4 != 0 || size > parcel->dataAvail()) return BAD_VALUE;

    auto contents = size > 0 ? std::make_shared<Parcel>() : nullptr;
    if (contents) status = contents->appendFrom(parcel, parcel->dataPosition(), size);
    parcel->setDataPosition(parcel->dataPosition() + size);
    if (status == OK) contents_ = std::move(contents);
    return status;
}

BINDERPP_DETAIL_INLINE status_t ParcelableHolder::open(Parcel& copy, std::string& name) const {
    const status_t status = copy.appendFrom(contents_.get(), 0, contents_->dataSize());
    copy.setDataPosition(0);
    return status == OK ? copy.readUtf8FromUtf16(&name) : status;
}

BINDERPP_DETAIL_INLINE std::string toString(detail::Shown<ParcelableHolder> shown) {
    const ParcelableHolder& holder = shown.value;
    return holder.empty() ? "empty" : fmt::format("holder of {}", aidl::detail::quoted(holder.typeName()));
}

}  // namespace binderpp
