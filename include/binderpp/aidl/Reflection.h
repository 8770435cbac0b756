#pragma once

#include <array>
#include <cstddef>
#include <string_view>
#include <tuple>
#include <type_traits>

/// What the headers that aidlgen writes stand on.
namespace binderpp::aidl {

/// What aidlgen tells the library about each type that it generates:
///
///     name      the full AIDL name
///     names     those of the fields, the members or the enumerators, as AIDL spells them
///     fields    of a parcelable: a function that gives a tuple of references to them
///     values    of an enum: its enumerators, in the order of `names`
///     vintf     present if the type is `@VintfStability`
template <class T>
struct Reflection {};

/// A generated parcelable or union.
template <class T>
concept Composite = std::is_class_v<T> && requires { Reflection<T>::name; };

/// A generated enum.
template <class T>
concept Enum = std::is_enum_v<T> && requires { Reflection<T>::name; };

/// The enumerators of `E`, in the order declared.
template <Enum E>
constexpr const auto& enumValues() {
    return Reflection<E>::values;
}

namespace detail {

template <class T>
concept Tagged = Composite<T> && requires(const T& value) { value.getTag(); };

/// `std::optional` or `Box`.
template <class T>
concept Nullable = requires(const T& value) {
    value.has_value();
    *value;
};

/// `std::vector` or `std::array`.
template <class T>
concept Sequence = requires(const T& value) {
    typename T::value_type;
    value[value.size()];
} && !requires { typename T::traits_type; };

}  // namespace detail
}  // namespace binderpp::aidl
