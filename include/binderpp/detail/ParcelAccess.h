#pragma once

#include <binderpp/Parcel.h>

namespace binderpp::detail {

/// What codecs and transports may do to a parcel, and users may not.
struct ParcelAccess {
    static ParcelBuffer& buffer(Parcel& parcel) { return parcel.buffer_; }
    static const ParcelBuffer& buffer(const Parcel& parcel) { return parcel.buffer_; }
    static std::span<const ParcelObject> objects(const Parcel& parcel) { return parcel.objects_; }

    /// Gives a received parcel its table, after its bytes. False if the offsets are not those of whole, aligned objects
    /// in rising order.
    [[nodiscard]] static bool adoptObjects(Parcel& parcel, std::vector<ParcelObject> objects);

    static status_t claim(Parcel& parcel, size_t size, std::byte*& bytes) { return parcel.claim(size, bytes); }
    static status_t take(const Parcel& parcel, size_t size, const std::byte*& bytes) {
        return parcel.take(size, bytes);
    }

    static status_t writeDescriptor(Parcel& parcel, const ParcelFileDescriptor& file);

    static status_t readDescriptor(const Parcel& parcel, ParcelFileDescriptor& file);

    /// The interface token, for a descriptor that was encoded at compile time.
    static status_t writeToken(Parcel& parcel, std::span<const char16_t> wireDescriptor) {
        const status_t status = parcel.writeTokenHeader();
        return status == OK ? parcel.write(wireDescriptor.data(), wireDescriptor.size_bytes()) : status;
    }

    static status_t checkToken(const Parcel& parcel, std::span<const char16_t> wireDescriptor) {
        const std::byte* bytes = nullptr;
        const bool matches = parcel.checkTokenHeader() == OK && parcel.take(wireDescriptor.size_bytes(), bytes) == OK &&
                             std::memcmp(bytes, wireDescriptor.data(), wireDescriptor.size_bytes()) == 0;
        return matches ? OK : BAD_TYPE;
    }

    /// Runs `body`, which reads or writes one parcelable, unless too many enclose it.
    template <class Body>
    static status_t nested(const Parcel& parcel, Body body) {
        struct Level {
            uint32_t& depth;
            ~Level() { --depth; }
        } const level{++parcel.depth_};
        return level.depth > Parcel::kMaxDepth ? BAD_VALUE : body();
    }
};

}  // namespace binderpp::detail
