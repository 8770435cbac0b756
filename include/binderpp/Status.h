#pragma once

#include <binderpp/Errors.h>

#include <cerrno>
#include <string>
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

template <class... Args>
[[gnu::cold]] Status failure(status_t status, fmt::format_string<Args...> format, Args&&... args) {
    return Status::fromStatusT(status, fmt::format(format, std::forward<Args>(args)...));
}

/// The failure of a system call: `what` could not be done, because of the errno value `error`.
[[gnu::cold]] Status systemFailure(int error, std::string_view what);

}  // namespace detail

/// A sentence that gives the cause and, where there is one, the remedy.
std::string toString(detail::Shown<Status> shown);

template <class Traits>
std::basic_ostream<char, Traits>& operator<<(std::basic_ostream<char, Traits>& out, const Status& status) {
    return out << toString(status);
}

}  // namespace binderpp

template <>
struct fmt::formatter<binderpp::Status> : binderpp::detail::ToStringFormatter<binderpp::Status> {};

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/Status.h>
#endif
