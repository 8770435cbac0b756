#pragma once

#include <binderpp/String16.h>
#include <binderpp/detail/Precompiled.h>
#include <binderpp/detail/Unicode.h>

namespace binderpp {

BINDERPP_DETAIL_INLINE Result<String16> toUtf16(std::string_view text) {
    const std::optional<size_t> length = detail::utf16Length(text);
    if (!length) return detail::failure(BAD_VALUE, "the string is not valid UTF-8");
    String16 converted(*length, u'\0');
    detail::encodeUtf16(text, *length, reinterpret_cast<std::byte*>(converted.data()));
    return converted;
}

BINDERPP_DETAIL_INLINE Result<std::string> toUtf8(std::u16string_view text) {
    std::string converted;
    if (detail::decodeUtf16(reinterpret_cast<const std::byte*>(text.data()), text.size(), converted)) return converted;
    return detail::failure(BAD_VALUE, "the string is not valid UTF-16: it has a lone surrogate");
}

}  // namespace binderpp
