#pragma once

#include <binderpp/SharedMemory.h>
#include <binderpp/detail/Mapping.h>
#include <binderpp/detail/Precompiled.h>

namespace binderpp {

struct SharedMemory::Region {
    UniqueFd fd;
    detail::Mapping mapping;
    bool writable;
};

BINDERPP_DETAIL_INLINE Result<SharedMemory> SharedMemory::create(size_t size, const std::string& name) {
    return detail::createSealedMemory(name.c_str(), size).and_then(fromFd);
}

BINDERPP_DETAIL_INLINE Result<SharedMemory> SharedMemory::fromFd(UniqueFd fd) {
    const Result<size_t> size = detail::sealedMemorySize(fd.get());
    if (!size) return size.error();
    const bool writable = !(::fcntl(fd.get(), F_GET_SEALS) & (F_SEAL_WRITE | F_SEAL_FUTURE_WRITE)) &&
                          (::fcntl(fd.get(), F_GETFL) & O_ACCMODE) == O_RDWR;
    auto mapping = detail::Mapping::of(fd.get(), *size, writable ? PROT_READ | PROT_WRITE : PROT_READ);
    if (!mapping) return mapping.error();
    return SharedMemory(std::make_shared<Region>(Region{std::move(fd), *std::move(mapping), writable}));
}

BINDERPP_DETAIL_INLINE Result<void> SharedMemory::setReadOnly() {
    if (::fcntl(fd(), F_ADD_SEALS, F_SEAL_FUTURE_WRITE) == 0) return {};
    return detail::systemFailure(errno, "cannot make shared memory read-only");
}

BINDERPP_DETAIL_INLINE int SharedMemory::fd() const noexcept { return region_ ? region_->fd.get() : -1; }

BINDERPP_DETAIL_INLINE bool SharedMemory::isWritable() const noexcept { return region_ && region_->writable; }

BINDERPP_DETAIL_INLINE std::span<std::byte> SharedMemory::mapped() const noexcept {
    return {region_->mapping.data(), region_->mapping.size()};
}

}  // namespace binderpp
