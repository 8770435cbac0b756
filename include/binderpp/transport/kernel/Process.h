#pragma once

#include <binderpp/detail/ParcelAccess.h>
#include <binderpp/transport/kernel/Exports.h>
#include <binderpp/transport/kernel/Handles.h>
#include <binderpp/transport/kernel/Loopers.h>

#include <vector>

namespace binderpp::detail::kernel {

/// What the threads of a process share. Safe on any thread.
struct Process {
    explicit Process(TransportHost& above) : host(above) {}

    /// Gives `parcel`, which has the bytes of `message`, its objects. After that the message may be freed.
    status_t adoptObjects(const Message& message, Parcel& parcel) {
        return message.offsetsSize == 0 ? OK : resolveAll(message, parcel);
    }

    TransportHost& host;
    /// These free a reply that a parcel has read in place: at once, and by way of `spent`.
    ParcelStorage* promptStorage = nullptr;
    ParcelStorage* plainStorage = nullptr;
    Device device;
    SpentReply spent;
    Exports exports{spent};
    Handles handles{device};
    Loopers loopers{device, host};

private:
    [[gnu::noinline]] status_t resolveAll(const Message& message, Parcel& parcel) {
        std::vector<ParcelObject> objects(static_cast<size_t>(message.offsetsSize / sizeof(uint64_t)));
        const std::byte* offsets = bytesAt(message.offsets);
        // It goes on after a bad object, so that every descriptor finds an owner that closes it.
        bool understood = true;
        for (ParcelObject& object : objects) {
            uint64_t offset = 0;
            std::memcpy(&offset, std::exchange(offsets, offsets + sizeof offset), sizeof offset);
            object.offset = static_cast<size_t>(offset);
            understood &= resolve(bytesAt(message.data + offset), object);
        }
        handles.flush();
        return understood && ParcelAccess::adoptObjects(parcel, std::move(objects)) ? OK : BAD_TYPE;
    }

    /// False for the kinds that a Parcel does not hold: weak references, buffers and arrays of descriptors.
    bool resolve(const std::byte* bytes, ParcelObject& object) {
        FlatObject flat{};
        std::memcpy(&flat, bytes, sizeof flat);  // The driver has checked the offset, and no kind is smaller.
        switch (flat.type) {
        case ObjectType::Local: object.binder = exports.find(flat.value); break;
        case ObjectType::Remote: object.binder = host.proxyFor(static_cast<Handle>(flat.value)); break;
        case ObjectType::Descriptor:
            object.fd = static_cast<int>(static_cast<uint32_t>(flat.value));
            object.owner = ParcelFileDescriptor(UniqueFd(object.fd));
            break;
        }
        return object.binder || object.owner;
    }
};

}  // namespace binderpp::detail::kernel
