#pragma once

#include <binderpp/ParcelFileDescriptor.h>
#include <binderpp/detail/Mapping.h>

#include <atomic>
#include <cstdint>

namespace binderpp::detail::direct {

/// A word that both processes use. The peer may store anything in it at any time.
using SharedWord = std::atomic<uint32_t>;
static_assert(SharedWord::is_always_lock_free && sizeof(SharedWord) == 4);

/// Words with different writers stay this far apart: two cache lines, because processors fetch them in pairs.
inline constexpr size_t kApart = 128;

/// Regions start at a multiple of this, which is a multiple of every page size.
inline constexpr size_t kRegionAlignment = size_t{64} << 10;

/// Maps the memory of a lane or of a link's rings, if it has that size and will keep it. A forked child goes without.
inline Result<Mapping> mapSharedArea(int fd, size_t size) {
    if (sealedMemorySize(fd) != size) return BAD_VALUE;
    Result<Mapping> mapping = Mapping::of(fd, size, PROT_READ | PROT_WRITE);
    if (mapping) ::madvise(mapping->data(), size, MADV_DONTFORK);
    return mapping;
}

struct NewSharedArea {
    Mapping mapping;
    ParcelFileDescriptor descriptor;  ///< For the peer. Neither side needs it once both have mapped it.
};

inline Result<NewSharedArea> createSharedArea(const char* name, size_t size) {
    Result<UniqueFd> fd = createSealedMemory(name, size);
    if (!fd) return fd.error();
    Result<Mapping> mapping = mapSharedArea(fd->get(), size);
    if (!mapping) return mapping.error();
    return NewSharedArea{*std::move(mapping), ParcelFileDescriptor(*std::move(fd))};
}

}  // namespace binderpp::detail::direct
