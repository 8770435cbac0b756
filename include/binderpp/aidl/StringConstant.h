#pragma once

#include <binderpp/Parcel.h>

#include <string>
#include <string_view>

namespace binderpp {

namespace aidl {

/// AIDL's `const String`: a `std::string_view` that also passes wherever a method takes a string.
struct StringConstant : std::string_view {
    constexpr StringConstant(const char* text) : std::string_view(text) {}
    operator std::string() const { return {data(), size()}; }
};

}  // namespace aidl

template <>
struct Codec<aidl::StringConstant> : Codec<std::string_view> {};

}  // namespace binderpp
