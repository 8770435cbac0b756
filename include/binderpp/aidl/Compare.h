#pragma once

#include <binderpp/aidl/Reflection.h>

#include <compare>
#include <concepts>
#include <utility>

// Generated types compare through these templates and not through defaulted operators. So a type may hold itself, a
// comparison costs compile time only where it is used, and a mapped type needs `==` or `<=>` only if it is compared.

namespace binderpp::aidl {

template <Composite T>
bool operator==(const T& a, const T& b);

/// Field by field. Unions compare by tag first, and null comes before every value.
template <Composite T>
std::partial_ordering operator<=>(const T& a, const T& b);

namespace detail {

template <class T>
std::partial_ordering order(const T& a, const T& b) {
    if constexpr (Nullable<T>) {
        return a.has_value() && b.has_value() ? detail::order(*a, *b) : a.has_value() <=> b.has_value();
    } else if constexpr (Sequence<T>) {
        for (size_t i = 0; i < a.size() && i < b.size(); ++i) {
            const std::partial_ordering result = detail::order<typename T::value_type>(a[i], b[i]);
            if (std::is_neq(result)) return result;
        }
        return a.size() <=> b.size();
    } else if constexpr (requires { a <=> b; }) {
        return a <=> b;
    } else {
        return a < b   ? std::partial_ordering::less
               : b < a ? std::partial_ordering::greater
                       : std::partial_ordering::equivalent;
    }
}

template <class Tuple, size_t... Index>
std::partial_ordering orderFields(const Tuple& a, const Tuple& b, std::index_sequence<Index...>) {
    auto result = std::partial_ordering::equivalent;
    ((result = std::is_eq(result) ? detail::order(std::get<Index>(a), std::get<Index>(b)) : result), ...);
    return result;
}

}  // namespace detail

template <Composite T>
bool operator==(const T& a, const T& b) {
    if constexpr (detail::Tagged<T>) {
        bool equal = false;
        if (a.getTag() == b.getTag())
            a.visit([&](auto tag, const auto& mine) { equal = mine == b.template get<tag()>(); });
        return equal;
    } else {
        return Reflection<T>::fields(a) == Reflection<T>::fields(b);
    }
}

template <Composite T>
std::partial_ordering operator<=>(const T& a, const T& b) {
    if constexpr (detail::Tagged<T>) {
        std::partial_ordering result = a.getTag() <=> b.getTag();
        if (std::is_neq(result)) return result;
        a.visit([&](auto tag, const auto& mine) { result = detail::order(mine, b.template get<tag()>()); });
        return result;
    } else {
        constexpr auto kIndexes = std::make_index_sequence<Reflection<T>::names.size()>();
        return detail::orderFields(Reflection<T>::fields(a), Reflection<T>::fields(b), kIndexes);
    }
}

}  // namespace binderpp::aidl
