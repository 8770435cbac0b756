#pragma once

// The codecs of binders and descriptors.

#include <binderpp/Parcel.h>
#include <binderpp/SharedMemory.h>
#include <binderpp/detail/ParcelCodecs.h>

#include <sys/socket.h>

namespace binderpp {

/// A binder or an interface, null included. `T` need not be complete until a value is written or read.
template <class T>
struct Codec<sp<T>> {
    static constexpr size_t kMinSize = sizeof(detail::FlatObject) + 4;

    static status_t write(Parcel& parcel, const sp<T>& object) {
        if constexpr (std::derived_from<T, IBinder>) {
            return parcel.writeStrongBinder(object);
        } else {
            static_assert(std::derived_from<T, IInterface>,
                          "binderpp: only an sp of a binder or an interface can travel");
            const sp<IBinder> binder = T::asBinder(object);
            return object && !binder ? BAD_TYPE : parcel.writeStrongBinder(binder);
        }
    }

    static status_t read(const Parcel& parcel, sp<T>& object) {
        if constexpr (std::same_as<T, IBinder>) {
            return parcel.readNullableStrongBinder(&object);
        } else {
            sp<IBinder> binder;
            const status_t status = parcel.readNullableStrongBinder(&binder);
            if (status == OK) object = T::asInterface(binder);
            return status;
        }
    }
};

/// AIDL's bare FileDescriptor. Both ways make a duplicate.
template <>
struct Codec<UniqueFd> {
    static constexpr size_t kMinSize = sizeof(detail::FlatObject);

    static status_t write(Parcel& parcel, const UniqueFd& fd) { return parcel.writeDupFileDescriptor(fd.get()); }

    static status_t read(const Parcel& parcel, UniqueFd& fd) {
        Result<UniqueFd> copy = parcel.readFileDescriptor().and_then(UniqueFd::duplicate);
        if (!copy) return copy.error().transactionError();
        fd = *std::move(copy);
        return OK;
    }
};

template <>
struct Codec<ParcelFileDescriptor> {
    static constexpr int32_t kNull = detail::kAbsent;

    static status_t write(Parcel& parcel, const ParcelFileDescriptor& file) {
        constexpr int32_t kWords[] = {detail::kPresent, 0};  // 0: no status channel follows.
        const status_t status = parcel.write(kWords, sizeof kWords);
        return status == OK ? detail::ParcelAccess::writeDescriptor(parcel, file) : status;
    }

    static status_t read(const Parcel& parcel, ParcelFileDescriptor& file) {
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
};

template <>
struct Codec<SharedMemory> {
    static constexpr int32_t kNull = detail::kAbsent;

    static status_t write(Parcel& parcel, const SharedMemory& memory) {
        if (!memory) return BAD_VALUE;
        Result<UniqueFd> fd = UniqueFd::duplicate(memory.fd());
        return fd ? parcel.write(ParcelFileDescriptor(*std::move(fd))) : fd.error().transactionError();
    }

    static status_t read(const Parcel& parcel, SharedMemory& memory) {
        const Result<SharedMemory> mapped = parcel.read<ParcelFileDescriptor>()
                                                .and_then([](const auto& file) { return file.duplicate(); })
                                                .and_then(SharedMemory::fromFd);
        if (mapped) memory = *mapped;
        return mapped.error().transactionError();
    }
};

}  // namespace binderpp
