#pragma once

#include <binderpp/Result.h>

#include <fcntl.h>
#include <unistd.h>
#include <cerrno>
#include <compare>
#include <utility>

namespace binderpp {

/// Owns a file descriptor, and closes it.
class UniqueFd {
public:
    UniqueFd() = default;
    explicit UniqueFd(int fd) noexcept : fd_(fd) {}
    UniqueFd(UniqueFd&& other) noexcept : fd_(other.release()) {}
    UniqueFd& operator=(UniqueFd&& other) noexcept {
        reset(other.release());
        return *this;
    }
    ~UniqueFd() { reset(); }

    /// A new descriptor for the same open file as `fd`, closed on exec.
    static Result<UniqueFd> duplicate(int fd) {
        const int copy = ::fcntl(fd, F_DUPFD_CLOEXEC, 0);
        if (copy < 0) return detail::systemFailure(errno, "cannot duplicate a descriptor");
        return UniqueFd(copy);
    }

    /// The descriptor, or -1.
    int get() const noexcept { return fd_; }
    explicit operator bool() const noexcept { return fd_ >= 0; }

    [[nodiscard]] int release() noexcept { return std::exchange(fd_, -1); }

    /// Closes the descriptor and takes over `fd`. It leaves errno alone, so that a clean-up hides no error.
    void reset(int fd = -1) noexcept {
        if (const int old = std::exchange(fd_, fd); old >= 0) {
            const int error = errno;
            ::close(old);
            errno = error;
        }
    }

    std::strong_ordering operator<=>(const UniqueFd&) const = default;

private:
    int fd_ = -1;
};

}  // namespace binderpp
