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

struct StatusText {
    status_t status;
    std::string_view name;
    std::string_view meaning;
};

inline constexpr StatusText kStatusTexts[] = {
    {OK, "OK", "success"},
    {PERMISSION_DENIED, "PERMISSION_DENIED", "the operation is not permitted"},
    {NAME_NOT_FOUND, "NAME_NOT_FOUND", "nothing of that name was found"},
    {WOULD_BLOCK, "WOULD_BLOCK", "the operation would have to wait: try again later"},
    {NO_MEMORY, "NO_MEMORY", "the request needs more memory than is allowed or available"},
    {ALREADY_EXISTS, "ALREADY_EXISTS", "it exists already"},
    {NO_INIT, "NO_INIT", "the Binder context cannot be used: `binderctl doctor` says why"},
    {BAD_VALUE, "BAD_VALUE", "a value is malformed or out of range"},
    {DEAD_OBJECT, "DEAD_OBJECT", "the object's process has ended: look the service up again"},
    {INVALID_OPERATION, "INVALID_OPERATION", "the operation does not apply to this object"},
    {NOT_ENOUGH_DATA, "NOT_ENOUGH_DATA", "the parcel ended early: check that both sides have the same interface"},
    {UNKNOWN_TRANSACTION, "UNKNOWN_TRANSACTION", "the object has no such method: it may be an older version"},
    {BAD_INDEX, "BAD_INDEX", "an index is out of range"},
    {TIMED_OUT, "TIMED_OUT", "the deadline passed before the reply came"},
    {UNKNOWN_ERROR, "UNKNOWN_ERROR", "the operation failed: the log of the process that ran it may say why"},
    {BAD_TYPE, "BAD_TYPE", "the object or value is not of the expected type or interface"},
    {FAILED_TRANSACTION, "FAILED_TRANSACTION", "the call or its reply could not be delivered"},
    {FDS_NOT_ALLOWED, "FDS_NOT_ALLOWED", "the receiver accepts no file descriptors"},
    {UNEXPECTED_NULL, "UNEXPECTED_NULL", "a value is null but not declared @nullable"},
    {NO_DESCRIPTORS, "NO_DESCRIPTORS", "one side is out of file descriptors: try again, or raise its limit"},
    {BUFFER_FULL, "BUFFER_FULL", "the receiver's buffer is full of earlier calls: try again later"},
    {TOO_LARGE, "TOO_LARGE", "the message exceeds the receiver's limit: pass large data as SharedMemory"},
};

constexpr const StatusText* findStatusText(status_t status) {
    for (const StatusText& text : kStatusTexts) {
        if (text.status == status) return &text;
    }
    return nullptr;
}

/// The parameter of a `toString`. Test frameworks such as doctest call their own `toString` unqualified, and fail to
/// compile if argument-dependent look-up finds a better match. The conversion makes ours the worse one.
template <class T>
struct Shown {
    Shown(const T& shown) : value(shown) {}
    const T& value;
};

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

    // By way of a format string, because to derive from the formatter of strings would compile it in every file.
    template <class Context>
    auto format(const T& value, Context& context) const {
        return fmt::format_to(context.out(), fmt::runtime(fmt::format("{{:{}}}", specification_)), toString(value));
    }

private:
    std::string_view specification_;
};

}  // namespace detail

/// The enumerator's name, or the number if it has none.
inline std::string toString(detail::Shown<status_t> shown) {
    const status_t status = shown.value;
    const detail::StatusText* text = detail::findStatusText(status);
    return text ? std::string(text->name) : fmt::format("status {}", static_cast<int32_t>(status));
}

template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out, status_t status) {
    return out << toString(status);
}

}  // namespace binderpp

template <>
struct fmt::formatter<binderpp::status_t> : binderpp::detail::ToStringFormatter<binderpp::status_t> {};
