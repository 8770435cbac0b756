#pragma once

#include <binderpp/Errors.h>

#include <cerrno>
#include <string>
#include <system_error>
#include <utility>

namespace binderpp {

/// The outcome of a call: success, an exception that the service raised, or a failure on the way there or back.
class [[nodiscard]] Status {
public:
    enum Exception : int32_t {
        EX_NONE = 0,
        EX_SECURITY = -1,
        EX_BAD_PARCELABLE = -2,
        EX_ILLEGAL_ARGUMENT = -3,
        EX_NULL_POINTER = -4,
        EX_ILLEGAL_STATE = -5,
        EX_NETWORK_MAIN_THREAD = -6,
        EX_UNSUPPORTED_OPERATION = -7,
        EX_SERVICE_SPECIFIC = -8,
        EX_PARCELABLE = -9,
        EX_TRANSACTION_FAILED = -129,  ///< Wraps a `status_t`. Only that code reaches a caller, without the message.
    };

    Status() = default;
    Status(status_t status) : exception_(status == OK ? EX_NONE : EX_TRANSACTION_FAILED), code_(int32_t(status)) {}

    static Status ok() { return {}; }
    static Status fromStatusT(status_t status, std::string message = {}) {
        return status == OK ? ok() : Status(EX_TRANSACTION_FAILED, int32_t(status), std::move(message));
    }
    static Status fromExceptionCode(int32_t exception, std::string message = {}) {
        return {exception, exception == EX_TRANSACTION_FAILED ? int32_t(FAILED_TRANSACTION) : 0, std::move(message)};
    }
    static Status fromServiceSpecificError(int32_t error, std::string message = {}) {
        return {EX_SERVICE_SPECIFIC, error, std::move(message)};
    }

    bool isOk() const noexcept { return exception_ == EX_NONE; }
    int32_t exceptionCode() const noexcept { return exception_; }
    const std::string& exceptionMessage() const noexcept { return message_; }

    /// 0 unless `exceptionCode()` is EX_SERVICE_SPECIFIC.
    int32_t serviceSpecificErrorCode() const noexcept { return exception_ == EX_SERVICE_SPECIFIC ? code_ : 0; }

    /// OK unless `exceptionCode()` is EX_TRANSACTION_FAILED.
    status_t transactionError() const noexcept { return exception_ == EX_TRANSACTION_FAILED ? status_t{code_} : OK; }

    /// Compares the codes and ignores the message, so that `status == DEAD_OBJECT` works.
    friend bool operator==(const Status& a, const Status& b) noexcept {
        return a.exception_ == b.exception_ && a.code_ == b.code_;
    }

private:
    Status(int32_t exception, int32_t code, std::string message)
        : exception_(exception), code_(code), message_(std::move(message)) {}

    int32_t exception_ = EX_NONE;
    int32_t code_ = 0;
    std::string message_;
};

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

template <class... Args>
[[gnu::cold]] Status failure(status_t status, fmt::format_string<Args...> format, Args&&... args) {
    return Status::fromStatusT(status, fmt::format(format, std::forward<Args>(args)...));
}

/// The failure of a system call: `what` could not be done, because of the errno value `error`.
[[gnu::cold]] inline Status systemFailure(int error, std::string_view what) {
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

/// A sentence that gives the cause and, where there is one, the remedy.
inline std::string toString(detail::Shown<Status> shown) {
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

template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out, const Status& status) {
    return out << toString(status);
}

}  // namespace binderpp

template <>
struct fmt::formatter<binderpp::Status> : binderpp::detail::ToStringFormatter<binderpp::Status> {};
