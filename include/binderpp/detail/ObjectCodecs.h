#pragma once

// The codecs of binders and descriptors.

#include <binderpp/Parcel.h>
#include <binderpp/SharedMemory.h>
#include <binderpp/detail/ParcelCodecs.h>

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

    static status_t read(const Parcel& parcel, UniqueFd& fd);
};

template <>
struct Codec<ParcelFileDescriptor> {
    static constexpr int32_t kNull = detail::kAbsent;

    static status_t write(Parcel& parcel, const ParcelFileDescriptor& file);

    static status_t read(const Parcel& parcel, ParcelFileDescriptor& file);
};

template <>
struct Codec<SharedMemory> {
    static constexpr int32_t kNull = detail::kAbsent;

    static status_t write(Parcel& parcel, const SharedMemory& memory);

    static status_t read(const Parcel& parcel, SharedMemory& memory);
};

}  // namespace binderpp
