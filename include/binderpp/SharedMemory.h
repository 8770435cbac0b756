#pragma once

#include <binderpp/Result.h>
#include <binderpp/UniqueFd.h>
#include <binderpp/detail/Mapping.h>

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
    static Result<SharedMemory> create(size_t size, const std::string& name = "binderpp-shared") {
        return detail::createSealedMemory(name.c_str(), size).and_then(fromFd);
    }

    /// Maps a memfd from elsewhere, writable if its seals allow. It is refused if its sender could shrink it.
    static Result<SharedMemory> fromFd(UniqueFd fd) {
        const Result<size_t> size = detail::sealedMemorySize(fd.get());
        if (!size) return size.error();
        const bool writable = !(::fcntl(fd.get(), F_GET_SEALS) & (F_SEAL_WRITE | F_SEAL_FUTURE_WRITE)) &&
                              (::fcntl(fd.get(), F_GETFL) & O_ACCMODE) == O_RDWR;
        auto mapping = detail::Mapping::of(fd.get(), *size, writable ? PROT_READ | PROT_WRITE : PROT_READ);
        if (!mapping) return mapping.error();
        return SharedMemory(std::make_shared<Region>(Region{std::move(fd), *std::move(mapping), writable}));
    }

    /// Makes the memory read-only for everyone who receives it from now on, for good. Mappings that exist, this one
    /// among them, stay writable: so a reader must not assume that the bytes hold still.
    Result<void> setReadOnly() {
        if (::fcntl(fd(), F_ADD_SEALS, F_SEAL_FUTURE_WRITE) == 0) return {};
        return detail::systemFailure(errno, "cannot make shared memory read-only");
    }

    explicit operator bool() const noexcept { return region_ != nullptr; }
    int fd() const noexcept { return region_ ? region_->fd.get() : -1; }
    size_t size() const noexcept { return bytes().size(); }
    bool isWritable() const noexcept { return region_ && region_->writable; }

    std::span<const std::byte> bytes() const noexcept { return region_ ? mapped() : std::span<std::byte>(); }

    /// Empty unless `isWritable()`.
    std::span<std::byte> writableBytes() const noexcept { return isWritable() ? mapped() : std::span<std::byte>(); }

    std::strong_ordering operator<=>(const SharedMemory& other) const noexcept { return fd() <=> other.fd(); }
    bool operator==(const SharedMemory& other) const noexcept { return fd() == other.fd(); }

private:
    struct Region {
        UniqueFd fd;
        detail::Mapping mapping;
        bool writable;
    };

    explicit SharedMemory(std::shared_ptr<const Region> region) : region_(std::move(region)) {}
    std::span<std::byte> mapped() const noexcept { return {region_->mapping.data(), region_->mapping.size()}; }

    std::shared_ptr<const Region> region_;
};

}  // namespace binderpp
