#pragma once

#include <binderpp/Status.h>
#include <binderpp/detail/impl/Errors.h>

#include <system_error>

namespace binderpp {

namespace detail {

inline std::string exceptionName(const Status& status) {
    switch (status.exceptionCode()) {
    case Status::EX_SECURITY: return "security exception";
    case Status::EX_BAD_PARCELABLE: return "bad parcelable";
    case Status::EX_ILLEGAL_ARGUMENT: return "illegal argument";
    case Status::EX_NULL_POINTER: return "null pointer";
    case Status::EX_ILLEGAL_STATE: return "illegal state";
    case Status::EX_NETWORK_MAIN_THREAD: return "network on the main thread";
    case Status::EX_UNSUPPORTED_OPERATION: return "unsupported operation";
    case Status::EX_SERVICE_SPECIFIC:
        return fmt::format("service-specific error {}", status.serviceSpecificErrorCode());
    case Status::EX_PARCELABLE: return "parcelable exception";
    default: return fmt::format("exception {}", status.exceptionCode());
    }
}

BINDERPP_DETAIL_INLINE Status systemFailure(int error, std::string_view what) {
    const std::string reason = std::generic_category().message(error);
    switch (error) {
    case EMFILE:
    case ENFILE:
    case ETOOMANYREFS:
        return failure(NO_DESCRIPTORS, "{}: {}: close some descriptors or raise `ulimit -n`, and try again", what,
                       reason);
    case EACCES: return failure(PERMISSION_DENIED, "{}: {}", what, reason);
    case 0: return failure(UNKNOWN_ERROR, "{}", what);
    default: return failure(status_t{-error}, "{}: {}", what, reason);
    }
}

}  // namespace detail

BINDERPP_DETAIL_INLINE std::string toString(detail::Shown<Status> shown) {
    const Status& status = shown.value;
    const std::string& message = status.exceptionMessage();
    if (status.isOk()) return "OK";
    if (status_t error = status.transactionError(); error != OK) {
        const detail::StatusText* text = detail::findStatusText(error);
        return fmt::format("{} ({})", !message.empty() ? message : text ? text->meaning : "the call failed", error);
    }
    return message.empty() ? detail::exceptionName(status)
                           : fmt::format("{} ({})", message, detail::exceptionName(status));
}

}  // namespace binderpp
