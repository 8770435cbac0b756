#pragma once

#include <binderpp/Result.h>

#include <string>
#include <string_view>

namespace binderpp {

/// A string as it travels. Most programs need only `std::string`, which a Parcel converts on the way.
using String16 = std::u16string;

Result<String16> toUtf16(std::string_view text);

Result<std::string> toUtf8(std::u16string_view text);

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/String16.h>
#endif
