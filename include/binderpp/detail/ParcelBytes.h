#pragma once

// Parcel's raw bytes: what every read and write comes down to.

#include <binderpp/Parcel.h>

namespace binderpp {

inline status_t Parcel::claim(size_t size, std::byte*& bytes) {
    if (size > detail::ParcelBuffer::kMaxSize) return TOO_LARGE;
    const size_t padded = detail::roundUp(size, 4);
    if (!objects_.empty() && overlapsObject(position_, padded)) return PERMISSION_DENIED;
    if (!buffer_.resize(std::max(dataSize(), position_ + padded))) return NO_MEMORY;
    bytes = buffer_.data() + position_;
    if (padded != size) std::memset(bytes + padded - 4, 0, 4);
    position_ += padded;
    return OK;
}

inline status_t Parcel::take(size_t size, const std::byte*& bytes) const {
    const size_t padded = detail::roundUp(size, 4);
    if (size > dataAvail() || padded > dataAvail()) return NOT_ENOUGH_DATA;
    if (!objects_.empty() && overlapsObject(position_, padded)) return PERMISSION_DENIED;
    bytes = buffer_.data() + position_;
    position_ += padded;
    return OK;
}

inline status_t Parcel::write(const void* bytes, size_t size) {
    std::byte* room = nullptr;
    const status_t status = claim(size, room);
    if (status == OK && size > 0) std::memcpy(room, bytes, size);
    return status;
}

inline status_t Parcel::read(void* bytes, size_t size) const {
    const std::byte* source = nullptr;
    const status_t status = take(size, source);
    if (status == OK && size > 0) std::memcpy(bytes, source, size);
    return status;
}

}  // namespace binderpp
