#pragma once

// What concerns a parcel as a whole.

#include <binderpp/Parcel.h>
#include <binderpp/detail/Precompiled.h>
#include <binderpp/detail/impl/ObjectCodecs.h>
#include <binderpp/detail/impl/ParcelHeaders.h>
#include <binderpp/detail/impl/ParcelObjects.h>
#include <binderpp/detail/impl/ParcelStrings.h>

namespace binderpp {

BINDERPP_DETAIL_INLINE Parcel::~Parcel() = default;

BINDERPP_DETAIL_INLINE Parcel& Parcel::operator=(Parcel&& other) noexcept {
    if (this == &other) return *this;
    const size_t size = other.dataSize();
    buffer_ = std::move(other.buffer_);
    objects_ = std::move(other.objects_);
    position_ = other.position_;
    other.freeData();
    if (dataSize() != size) freeData();  // Borrowed bytes had to be copied, and memory ran out.
    return *this;
}

BINDERPP_DETAIL_INLINE void Parcel::freeData() noexcept {
    objects_.clear();
    buffer_.clear();
    position_ = 0;
}

BINDERPP_DETAIL_INLINE status_t Parcel::setData(const void* bytes, size_t size) {
    Parcel copy;  // `bytes` may be our own.
    if (buffer_.isSensitive()) copy.markSensitive();
    if (!copy.buffer_.assign({static_cast<const std::byte*>(bytes), size})) return NO_MEMORY;
    *this = std::move(copy);
    return OK;
}

BINDERPP_DETAIL_INLINE status_t Parcel::setDataSize(size_t size) {
    const size_t before = dataSize();
    if (!buffer_.resize(size)) return NO_MEMORY;
    if (size > before) std::memset(buffer_.data() + before, 0, size - before);
    objects_.resize(firstObjectEndingAfter(size));
    setDataPosition(position_);
    return OK;
}

}  // namespace binderpp
