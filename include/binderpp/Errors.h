#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

namespace binderpp {

/// The outcome of an operation on a parcel or a binder, with Android's values. It is no number on purpose: if it were,
/// `return BAD_VALUE;` in a method that returns an integer would be a successful -22.
enum class [[nodiscard]] status_t : int32_t {
    OK = 0,
    PERMISSION_DENIED = -1,
    NAME_NOT_FOUND = -2,
    WOULD_BLOCK = -11,
    NO_MEMORY = -12,
    ALREADY_EXISTS = -17,
    NO_INIT = -19,
    BAD_VALUE = -22,
    DEAD_OBJECT = -32,
    INVALID_OPERATION = -38,
    NOT_ENOUGH_DATA = -61,
    UNKNOWN_TRANSACTION = -74,
    BAD_INDEX = -75,
    TIMED_OUT = -110,
    UNKNOWN_ERROR = INT32_MIN,
    BAD_TYPE = INT32_MIN + 1,
    FAILED_TRANSACTION = INT32_MIN + 2,
    FDS_NOT_ALLOWED = INT32_MIN + 7,
    UNEXPECTED_NULL = INT32_MIN + 8,

    // Android reports these three as FAILED_TRANSACTION. Like most of its codes, they are negated errno values.
    NO_DESCRIPTORS = -24,
    BUFFER_FULL = -28,
    TOO_LARGE = -90,
};

using enum status_t;

namespace detail {

/// The parameter of a `toString`. Test frameworks such as doctest call their own `toString` unqualified, and fail to
/// compile if argument-dependent look-up finds a better match. The conversion makes ours the worse one.
template <class T>
struct Shown {
    Shown(const T& shown) : value(shown) {}
    const T& value;
};

std::string formatAs(std::string_view specification, std::string_view text);

/// The base of a formatter that prints the `toString` of its value, and takes a string's format specification.
template <class T>
class ToStringFormatter {
public:
    constexpr auto parse(fmt::format_parse_context& context) {
        auto end = context.begin();
        while (end != context.end() && *end != '}') ++end;
        specification_ = {context.begin(), end};
        return end;
    }

    // To derive from the formatter of strings, or to call format_to, would compile much of fmt in every file.
    template <class Context>
    auto format(const T& value, Context& context) const {
        auto out = context.out();
        for (const char letter : formatAs(specification_, toString(value))) *out++ = letter;
        return out;
    }

private:
    std::string_view specification_;
};

}  // namespace detail

/// The enumerator's name, or the number if it has none.
std::string toString(detail::Shown<status_t> shown);

template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out, status_t status) {
    return out << toString(status);
}

}  // namespace binderpp

template <>
struct fmt::formatter<binderpp::status_t> : binderpp::detail::ToStringFormatter<binderpp::status_t> {};

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/Errors.h>
#endif
