#pragma once

#include <binderpp/Parcel.h>
#include <binderpp/detail/Precompiled.h>
#include <binderpp/detail/Unicode.h>

namespace binderpp {

BINDERPP_DETAIL_INLINE status_t Parcel::claimString(size_t unit, size_t length, std::byte*& characters) {
    if (length >= detail::ParcelBuffer::kMaxSize / unit) return TOO_LARGE;
    if (const status_t status = writeInt32(static_cast<int32_t>(length)); status != OK) return status;
    if (const status_t status = claim((length + 1) * unit, characters); status != OK) return status;
    std::memset(characters + length * unit, 0, unit);
    return OK;
}

BINDERPP_DETAIL_INLINE status_t Parcel::takeString(size_t unit, const std::byte*& characters, size_t& length) const {
    int32_t count = 0;
    if (const status_t status = readInt32(&count); status != OK) return status;
    if (count < 0) return count == detail::kNullLength ? UNEXPECTED_NULL : BAD_VALUE;
    length = static_cast<size_t>(count);
    if (length >= dataAvail() / unit) return NOT_ENOUGH_DATA;
    if (const status_t status = take((length + 1) * unit, characters); status != OK) return status;
    const std::byte* nul = characters + length * unit;
    return (nul[0] | nul[unit - 1]) == std::byte{0} ? OK : BAD_VALUE;
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeString16(std::u16string_view text) {
    std::byte* characters = nullptr;
    const status_t status = claimString(2, text.size(), characters);
    if (status == OK && !text.empty()) std::memcpy(characters, text.data(), 2 * text.size());
    return status;
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeUtf8AsUtf16(std::string_view text) {
    const std::optional<size_t> length = detail::utf16Length(text);
    if (!length) return BAD_VALUE;
    std::byte* characters = nullptr;
    const status_t status = claimString(2, *length, characters);
    if (status == OK) detail::encodeUtf16(text, *length, characters);
    return status;
}

BINDERPP_DETAIL_INLINE status_t Parcel::readString16(String16* text) const {
    const std::byte* characters = nullptr;
    size_t length = 0;
    if (const status_t status = takeString(2, characters, length); status != OK) return status;
    text->resize(length);
    std::memcpy(text->data(), characters, 2 * length);
    return OK;
}

BINDERPP_DETAIL_INLINE status_t Parcel::readUtf8FromUtf16(std::string* text) const {
    const std::byte* characters = nullptr;
    size_t length = 0;
    if (const status_t status = takeString(2, characters, length); status != OK) return status;
    return detail::decodeUtf16(characters, length, *text) ? OK : BAD_VALUE;
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeString8(std::string_view text) {
    std::byte* characters = nullptr;
    const status_t status = claimString(1, text.size(), characters);
    if (status == OK) text.copy(reinterpret_cast<char*>(characters), text.size());
    return status;
}

BINDERPP_DETAIL_INLINE Result<std::string> Parcel::readString8() const {
    const std::byte* characters = nullptr;
    size_t length = 0;
    if (const status_t status = takeString(1, characters, length); status != OK) return status;
    return std::string(reinterpret_cast<const char*>(characters), length);
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeCString(std::string_view text) {
    if (text.find('\0') != text.npos) return BAD_VALUE;
    return write(std::string(text).c_str(), text.size() + 1);
}

BINDERPP_DETAIL_INLINE Result<std::string> Parcel::readCString() const {
    const std::string_view rest(reinterpret_cast<const char*>(data()) + position_, dataAvail());
    const size_t length = rest.find('\0');
    if (length == rest.npos) return NOT_ENOUGH_DATA;
    const std::byte* characters = nullptr;
    if (const status_t status = take(length + 1, characters); status != OK) return status;
    return std::string(rest.substr(0, length));
}

}  // namespace binderpp
