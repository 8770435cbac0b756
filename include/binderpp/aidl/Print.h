#pragma once

#include <binderpp/RefBase.h>
#include <binderpp/UniqueFd.h>
#include <binderpp/aidl/Reflection.h>
#include <fmt/format.h>

#include <concepts>
#include <iosfwd>
#include <string>
#include <string_view>

namespace binderpp::aidl {

// Each `toString` ends in a pack that is always empty, for the reason given at `binderpp::detail::Shown`.

/// The name of the first enumerator that has this value, or the number if none has.
template <Enum E, class... None>
std::string toString(const E& value, None...) {
    for (size_t i = 0; i < Reflection<E>::values.size(); ++i) {
        if (Reflection<E>::values[i] == value) return Reflection<E>::names[i];
    }
    return std::to_string(static_cast<int64_t>(value));
}

/// `Point{x: 7, label: "a"}`, for people to read. Control codes in strings are escaped.
template <Composite T, class... None>
std::string toString(const T& value, None...);

namespace detail {

inline std::string quoted(std::string_view text) {
    std::string out = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\') out += '\\';
        const bool isControl = static_cast<unsigned char>(c) < ' ' || c == '\x7f';
        out += isControl ? fmt::format("\\x{:02x}", static_cast<int>(c)) : std::string(1, c);
    }
    return out += '"';
}

template <class T>
std::string show(const sp<T>& object) {
    return object ? fmt::format("binder {}", static_cast<const void*>(object.get())) : "null";
}

inline std::string show(const UniqueFd& fd) { return fmt::format("fd {}", fd.get()); }
inline std::string show(const std::string& text) { return detail::quoted(text); }

inline std::string show(char16_t unit) {
    const bool isPlain = unit >= ' ' && unit <= '~';
    return isPlain ? fmt::format("'{}'", static_cast<char>(unit)) : fmt::format("U+{:04X}", static_cast<int>(unit));
}

template <class T>
std::string show(const T& value) {
    if constexpr (requires { std::string(toString(value)); }) {
        return std::string(toString(value));
    } else if constexpr (Nullable<T>) {
        return value.has_value() ? detail::show(*value) : "null";
    } else if constexpr (Sequence<T>) {
        std::string out;
        for (const typename T::value_type& item : value) out += (out.empty() ? "" : ", ") + detail::show(item);
        return '[' + out + ']';
    } else if constexpr (requires { std::string(value.toString()); }) {
        return std::string(value.toString());
    } else if constexpr (fmt::is_formattable<T>::value) {
        return fmt::format("{}", value);
    } else {
        return "?";  // A mapped type with no way to print it.
    }
}

}  // namespace detail

template <Composite T, class... None>
std::string toString(const T& value, None...) {
    std::string members;
    const auto add = [&](const char* name, const auto& member) {
        members.append(members.empty() ? "" : ", ").append(name).append(": ").append(detail::show(member));
    };
    const auto& names = Reflection<T>::names;
    if constexpr (detail::Tagged<T>) {
        value.visit([&](auto tag, const auto& member) { add(names[static_cast<size_t>(tag())], member); });
    } else {
        [[maybe_unused]] size_t index = 0;
        std::apply([&](const auto&... fields) { (add(names[index++], fields), ...); }, Reflection<T>::fields(value));
    }
    constexpr std::string_view kName = Reflection<T>::name;
    return std::string(kName.substr(kName.rfind('.') + 1)) + '{' + members + '}';
}

template <class Traits, class T>
    requires Enum<T> || Composite<T>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out, const T& value) {
    return out << aidl::toString(value);
}

}  // namespace binderpp::aidl

template <class T>
    requires binderpp::aidl::Enum<T> || binderpp::aidl::Composite<T>
struct fmt::formatter<T> : binderpp::detail::ToStringFormatter<T> {};
