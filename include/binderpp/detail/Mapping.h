#pragma once

#include <binderpp/Result.h>
#include <binderpp/UniqueFd.h>

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <cstddef>
#include <limits>

namespace binderpp::detail {

/// Owns a shared mapping of a file.
class Mapping {
public:
    Mapping() = default;
    Mapping(Mapping&& other) noexcept { *this = std::move(other); }
    Mapping& operator=(Mapping&& other) noexcept {
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
        return *this;
    }
    ~Mapping() {
        if (data_) ::munmap(data_, size_);
    }

    static Result<Mapping> of(int fd, size_t size, int protection) {
        if (size == 0) return Mapping();
        void* data = ::mmap(nullptr, size, protection, MAP_SHARED, fd, 0);
        if (data == MAP_FAILED) {
            const int error = errno;
            return systemFailure(error, fmt::format("cannot map {} bytes of shared memory", size));
        }
        return Mapping(static_cast<std::byte*>(data), size);
    }

    std::byte* data() const noexcept { return data_; }
    size_t size() const noexcept { return size_; }

private:
    Mapping(std::byte* data, size_t size) : data_(data), size_(size) {}

    std::byte* data_ = nullptr;
    size_t size_ = 0;
};

/// A new file in memory, of zeros, that nobody can resize. Its pages cost nothing until they are touched.
inline Result<UniqueFd> createSealedMemory(const char* name, size_t size) {
    if (size > static_cast<std::make_unsigned_t<off_t>>(std::numeric_limits<off_t>::max())) {
        return failure(BAD_VALUE, "{} bytes are more than a file can hold", size);
    }
    UniqueFd fd(::memfd_create(name, MFD_CLOEXEC | MFD_ALLOW_SEALING));
    if (!fd || ::ftruncate(fd.get(), static_cast<off_t>(size)) != 0 ||
        ::fcntl(fd.get(), F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW) != 0) {
        return systemFailure(errno, "cannot create shared memory");
    }
    return fd;
}

/// The size of a peer's file, provided that no access to a mapping of it can ever raise SIGBUS: it cannot shrink, and
/// it is in ordinary memory (huge pages may run out).
inline Result<size_t> sealedMemorySize(int fd) {
    struct statfs system{};
    const int seals = ::fcntl(fd, F_GET_SEALS);
    if (seals < 0 || !(seals & F_SEAL_SHRINK) || ::fstatfs(fd, &system) != 0 || system.f_type != TMPFS_MAGIC) {
        return failure(BAD_TYPE, "the descriptor is not a memfd sealed against shrinking");
    }
    struct stat file{};
    if (::fstat(fd, &file) != 0) return systemFailure(errno, "cannot find the size of shared memory");
    if (!std::in_range<size_t>(file.st_size)) return failure(NO_MEMORY, "shared memory exceeds the address space");
    return static_cast<size_t>(file.st_size);
}

}  // namespace binderpp::detail
