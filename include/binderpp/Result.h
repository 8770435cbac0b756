#pragma once

#include <binderpp/Log.h>
#include <binderpp/Status.h>

#include <concepts>
#include <optional>
#include <type_traits>
#include <utility>

namespace binderpp {

template <class T>
class Result;

namespace detail {

template <class T>
inline constexpr bool kIsResult = false;
template <class T>
inline constexpr bool kIsResult<Result<T>> = true;

/// Anything but an outcome: what a Result takes for its value.
template <class T>
concept PlainValue = !kIsResult<std::remove_cvref_t<T>> && !std::same_as<std::remove_cvref_t<T>, Status> &&
                     !std::same_as<std::remove_cvref_t<T>, status_t>;

[[noreturn]] void missingValue(const Status& error);
[[gnu::cold]] Status okInPlaceOfValue();

}  // namespace detail

/// A value, or the Status that says why there is none. It reads like `std::expected<T, Status>`.
///
/// To take the value of a failed Result is the caller's bug: it logs the error and aborts.
template <class T>
class [[nodiscard]] Result {
public:
    using value_type = T;
    using error_type = Status;

    template <detail::PlainValue U = T>
        requires std::convertible_to<U, T>
    Result(U&& value) : value_(std::in_place, std::forward<U>(value)) {}

    /// A successful Status carries no value, so it too makes a failed Result.
    Result(Status error) : error_(std::move(error)) {
        if (error_.isOk()) error_ = detail::okInPlaceOfValue();
    }
    Result(status_t error) : Result(Status(error)) {}

    template <class U>
        requires(!std::same_as<U, T> && std::convertible_to<U, T>)
    Result(Result<U> other) : Result(other ? Result(*std::move(other)) : Result(other.error())) {}

    bool has_value() const noexcept { return value_.has_value(); }
    explicit operator bool() const noexcept { return has_value(); }

    /// `Status::ok()` if there is a value.
    const Status& error() const noexcept { return error_; }

    T& value() & { return check(), *value_; }
    const T& value() const& { return check(), *value_; }
    T&& value() && { return check(), *std::move(value_); }

    T& operator*() & { return value(); }
    const T& operator*() const& { return value(); }
    T&& operator*() && { return std::move(*this).value(); }
    T* operator->() { return &value(); }
    const T* operator->() const { return &value(); }

    template <class U = T>
    T value_or(U&& fallback) const& {
        return value_.value_or(std::forward<U>(fallback));
    }
    template <class U = T>
    T value_or(U&& fallback) && {
        return std::move(value_).value_or(std::forward<U>(fallback));
    }

    /// `next(value)`, which returns a Result, or this error.
    template <std::invocable<T> F>
    std::invoke_result_t<F, T> and_then(F&& next) && {
        if (!has_value()) return std::move(error_);
        return std::forward<F>(next)(*std::move(value_));
    }
    template <std::invocable<T> F>
    std::invoke_result_t<F, T> and_then(F&& next) const& {
        return Result(*this).and_then(std::forward<F>(next));
    }

    /// A Result of `convert(value)`, or this error.
    template <std::invocable<T> F>
    Result<std::invoke_result_t<F, T>> transform(F&& convert) && {
        if (!has_value()) return std::move(error_);
        if constexpr (std::is_void_v<std::invoke_result_t<F, T>>) {
            std::forward<F>(convert)(*std::move(value_));
            return OK;
        } else {
            return std::forward<F>(convert)(*std::move(value_));
        }
    }
    template <std::invocable<T> F>
    Result<std::invoke_result_t<F, T>> transform(F&& convert) const& {
        return Result(*this).transform(std::forward<F>(convert));
    }

    /// This value, or `recover(error)`.
    template <std::invocable<const Status&> F>
    Result or_else(F&& recover) && {
        return has_value() ? std::move(*this) : Result(std::forward<F>(recover)(error_));
    }
    template <std::invocable<const Status&> F>
    Result or_else(F&& recover) const& {
        return Result(*this).or_else(std::forward<F>(recover));
    }

    bool operator==(const Result& other) const { return error_ == other.error_ && value_ == other.value_; }
    template <detail::PlainValue U>
    bool operator==(const U& other) const {
        return has_value() && *value_ == other;
    }
    // Or std::optional's own comparison would win, for which no Result equals an empty optional.
    bool operator==(const T& other) const
        requires std::convertible_to<std::nullopt_t, T>
    {
        return has_value() && *value_ == other;
    }

private:
    void check() const {
        if (!has_value()) detail::missingValue(error_);
    }

    std::optional<T> value_;
    Status error_;
};

/// Success, or the Status that says what failed. `return {};` and `return OK;` are both success.
template <>
class [[nodiscard]] Result<void> {
public:
    using value_type = void;
    using error_type = Status;

    Result() = default;
    Result(Status status) : error_(std::move(status)) {}
    Result(status_t status) : error_(status) {}

    bool has_value() const noexcept { return error_.isOk(); }
    explicit operator bool() const noexcept { return has_value(); }
    const Status& error() const noexcept { return error_; }

    void value() const {
        if (!has_value()) detail::missingValue(error_);
    }

    template <std::invocable F>
    std::invoke_result_t<F> and_then(F&& next) const {
        if (!has_value()) return error_;
        return std::forward<F>(next)();
    }

    template <std::invocable<const Status&> F>
    Result or_else(F&& recover) const {
        return has_value() ? *this : Result(std::forward<F>(recover)(error_));
    }

    bool operator==(const Result&) const = default;

private:
    Status error_;
};

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/Result.h>
#endif
