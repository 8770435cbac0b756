#pragma once

#include <binderpp/Errors.h>
#include <binderpp/detail/Precompiled.h>

namespace binderpp {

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

BINDERPP_DETAIL_INLINE std::string formatAs(std::string_view specification, std::string_view text) {
    return fmt::format(fmt::runtime(fmt::format("{{:{}}}", specification)), text);
}

}  // namespace detail

BINDERPP_DETAIL_INLINE std::string toString(detail::Shown<status_t> shown) {
    const status_t status = shown.value;
    const detail::StatusText* text = detail::findStatusText(status);
    return text ? std::string(text->name) : fmt::format("status {}", static_cast<int32_t>(status));
}

}  // namespace binderpp
