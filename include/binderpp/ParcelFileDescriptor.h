#pragma once

#include <binderpp/UniqueFd.h>

#include <compare>
#include <memory>
#include <string>

namespace binderpp {

/// A file descriptor that can travel in a call. Copies share the descriptor, and the last one closes it.
class ParcelFileDescriptor {
public:
    ParcelFileDescriptor() = default;
    explicit ParcelFileDescriptor(UniqueFd fd) : fd_(fd ? std::make_shared<UniqueFd>(std::move(fd)) : nullptr) {}

    /// The descriptor, or -1.
    int get() const noexcept { return fd_ ? fd_->get() : -1; }
    explicit operator bool() const noexcept { return fd_ != nullptr; }

    /// A descriptor of the caller's own for the same open file.
    Result<UniqueFd> duplicate() const { return UniqueFd::duplicate(get()); }

    /// Gives up this copy's share.
    void reset() noexcept { fd_.reset(); }

    bool operator==(const ParcelFileDescriptor& other) const noexcept { return get() == other.get(); }
    std::strong_ordering operator<=>(const ParcelFileDescriptor& other) const noexcept { return get() <=> other.get(); }

private:
    std::shared_ptr<const UniqueFd> fd_;
};

inline std::string toString(detail::Shown<ParcelFileDescriptor> file) { return fmt::format("fd {}", file.value.get()); }

}  // namespace binderpp

template <>
struct fmt::formatter<binderpp::ParcelFileDescriptor>
    : binderpp::detail::ToStringFormatter<binderpp::ParcelFileDescriptor> {};
