#pragma once

#include <binderpp/Result.h>
#include <binderpp/UniqueFd.h>

#include <memory>
#include <span>
#include <string>

namespace binderpp {

/// Memory that passes between processes with no copy, whatever its size: a mapped memfd that nobody can resize.
///
/// It travels as a ParcelFileDescriptor does. Copies of a SharedMemory share the mapping, which ends with the last.
class SharedMemory {
public:
    /// No memory at all. It cannot be sent.
    SharedMemory() = default;

    /// `size` bytes of zeros, writable. `name` shows in /proc/PID/maps.
    static Result<SharedMemory> create(size_t size, const std::string& name = "binderpp-shared");

    /// Maps a memfd from elsewhere, writable if its seals allow. It is refused if its sender could shrink it.
    static Result<SharedMemory> fromFd(UniqueFd fd);

    /// Makes the memory read-only for everyone who receives it from now on, for good. Mappings that exist, this one
    /// among them, stay writable: so a reader must not assume that the bytes hold still.
    Result<void> setReadOnly();

    explicit operator bool() const noexcept { return region_ != nullptr; }
    int fd() const noexcept;
    size_t size() const noexcept { return bytes().size(); }
    bool isWritable() const noexcept;

    std::span<const std::byte> bytes() const noexcept { return region_ ? mapped() : std::span<std::byte>(); }

    /// Empty unless `isWritable()`.
    std::span<std::byte> writableBytes() const noexcept { return isWritable() ? mapped() : std::span<std::byte>(); }

    std::strong_ordering operator<=>(const SharedMemory& other) const noexcept { return fd() <=> other.fd(); }
    bool operator==(const SharedMemory& other) const noexcept { return fd() == other.fd(); }

private:
    struct Region;

    explicit SharedMemory(std::shared_ptr<const Region> region) : region_(std::move(region)) {}
    std::span<std::byte> mapped() const noexcept;

    std::shared_ptr<const Region> region_;
};

}  // namespace binderpp

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/SharedMemory.h>
#endif
