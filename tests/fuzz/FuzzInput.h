#pragma once

#include <binderpp/Binder.h>

#include <fuzzer/FuzzedDataProvider.h>
#include <cstdlib>

namespace fuzz {

using namespace binderpp;

/// Stops the fuzzer with this input as its finding.
inline void require(bool holds) {
    if (!holds) std::abort();
}

/// Appends the rest of the input as a peer could send it: any bytes, with binders and descriptors listed among them.
inline void appendRest(FuzzedDataProvider& input, Parcel& parcel) {
    static const sp<IBinder> binder = sp<BBinder>::make();
    static const ParcelFileDescriptor file(
        detail::createSealedMemory("fuzz", 4096).value());  // Fit to be read as SharedMemory too.

    const auto appendBytes = [&](size_t size) {
        const std::vector<uint8_t> bytes = input.ConsumeBytes<uint8_t>(size);
        require(parcel.write(bytes.data(), bytes.size()) == OK);
    };
    for (int objects = input.ConsumeIntegralInRange(0, 4); objects > 0; --objects) {
        appendBytes(4 * input.ConsumeIntegralInRange<size_t>(0, 40));
        if (input.ConsumeBool()) {
            require(parcel.writeStrongBinder(binder) == OK);
            if (input.ConsumeBool()) parcel.setDataPosition(parcel.dataPosition() - 4);  // Spoils its stability.
        } else {
            require(detail::ParcelAccess::writeDescriptor(parcel, file) == OK);
        }
    }
    const size_t padding = input.ConsumeIntegralInRange<size_t>(0, 3);
    appendBytes(input.remaining_bytes());
    require(parcel.setDataSize(parcel.dataSize() - std::min(padding, parcel.dataSize())) == OK);
    parcel.setDataPosition(0);
}

}  // namespace fuzz
