#pragma once

#include <binderpp/Parcel.h>
#include <binderpp/detail/Precompiled.h>

#include <sys/socket.h>

namespace binderpp {

BINDERPP_DETAIL_INLINE status_t Codec<UniqueFd>::read(const Parcel& parcel, UniqueFd& fd) {
    Result<UniqueFd> copy = parcel.readFileDescriptor().and_then(UniqueFd::duplicate);
    if (!copy) return copy.error().transactionError();
    fd = *std::move(copy);
    return OK;
}

BINDERPP_DETAIL_INLINE status_t Codec<ParcelFileDescriptor>::write(Parcel& parcel, const ParcelFileDescriptor& file) {
    constexpr int32_t kWords[] = {detail::kPresent, 0};  // 0: no status channel follows.
    const status_t status = parcel.write(kWords, sizeof kWords);
    return status == OK ? detail::ParcelAccess::writeDescriptor(parcel, file) : status;
}

BINDERPP_DETAIL_INLINE status_t Codec<ParcelFileDescriptor>::read(const Parcel& parcel, ParcelFileDescriptor& file) {
    int32_t hasChannel = 0;
    status_t status = detail::readPresence(parcel);
    if (status == OK) status = parcel.readInt32(&hasChannel);
    if (status == OK) status = detail::ParcelAccess::readDescriptor(parcel, file);
    if (status != OK || hasChannel == 0) return status;

    // Java's reliable pipes add a socket, on which the reader says that it will not report how the file was closed.
    // The peer chose the descriptor, so the write must neither block nor raise SIGPIPE.
    constexpr uint8_t kDetached[] = {0, 0, 0, 2};
    const Result<int> channel = parcel.readFileDescriptor();
    if (channel) ::send(*channel, kDetached, sizeof kDetached, MSG_DONTWAIT | MSG_NOSIGNAL);
    return channel.error().transactionError();
}

BINDERPP_DETAIL_INLINE status_t Codec<SharedMemory>::write(Parcel& parcel, const SharedMemory& memory) {
    if (!memory) return BAD_VALUE;
    Result<UniqueFd> fd = UniqueFd::duplicate(memory.fd());
    return fd ? parcel.write(ParcelFileDescriptor(*std::move(fd))) : fd.error().transactionError();
}

BINDERPP_DETAIL_INLINE status_t Codec<SharedMemory>::read(const Parcel& parcel, SharedMemory& memory) {
    const Result<SharedMemory> mapped = parcel.read<ParcelFileDescriptor>()
                                            .and_then([](const auto& file) { return file.duplicate(); })
                                            .and_then(SharedMemory::fromFd);
    if (mapped) memory = *mapped;
    return mapped.error().transactionError();
}

}  // namespace binderpp
