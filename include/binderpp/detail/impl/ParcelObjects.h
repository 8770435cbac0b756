#pragma once

// Parcel's table of binders and descriptors. The table is the truth: the bytes of a listed object are never read back.

#include <binderpp/Parcel.h>
#include <binderpp/detail/Precompiled.h>

#include <algorithm>

namespace binderpp {

namespace detail {

inline FlatObject flatten(const ParcelObject& object) {
    if (!object.binder) {
        const auto fd = static_cast<uint64_t>(object.fd);
        return {ObjectType::Descriptor, wireDialect().descriptorFlags, fd, object.owner ? 1U : 0U};
    }
    const uint64_t id = BinderAccess::id(*object.binder);
    if (BinderAccess::isLocal(*object.binder))
        return {ObjectType::Local, kLowestPriority | kAcceptsDescriptors, id, id};
    return {ObjectType::Remote, wireDialect().remoteFlags, id, 0};
}

BINDERPP_DETAIL_INLINE bool ParcelAccess::adoptObjects(Parcel& parcel, std::vector<ParcelObject> objects) {
    size_t end = 0;
    for (const ParcelObject& object : objects) {
        if (object.offset < end || object.offset % 4 != 0 || object.offset > parcel.dataSize() ||
            parcel.dataSize() - object.offset < sizeof(FlatObject)) {
            return false;
        }
        end = object.offset + sizeof(FlatObject);
    }
    parcel.objects_ = std::move(objects);
    return true;
}

BINDERPP_DETAIL_INLINE status_t ParcelAccess::writeDescriptor(Parcel& parcel, const ParcelFileDescriptor& file) {
    return parcel.writeDescriptor(file.get(), file);
}

BINDERPP_DETAIL_INLINE status_t ParcelAccess::readDescriptor(const Parcel& parcel, ParcelFileDescriptor& file) {
    const ParcelObject* object = parcel.takeObject();
    if (!object || object->binder) return BAD_TYPE;
    file = object->owner;
    if (file) return OK;
    Result<UniqueFd> copy = UniqueFd::duplicate(object->fd);
    if (!copy) return copy.error().transactionError();
    file = ParcelFileDescriptor(*std::move(copy));
    return OK;
}

}  // namespace detail

BINDERPP_DETAIL_INLINE size_t Parcel::firstObjectEndingAfter(size_t offset) const noexcept {
    const auto first = std::partition_point(objects_.begin(), objects_.end(), [offset](const auto& object) {
        return object.offset + sizeof(detail::FlatObject) <= offset;
    });
    return static_cast<size_t>(first - objects_.begin());
}

BINDERPP_DETAIL_INLINE bool Parcel::overlapsObject(size_t offset, size_t size) const noexcept {
    const size_t next = firstObjectEndingAfter(offset);
    return size > 0 && next < objects_.size() && objects_[next].offset < offset + size;
}

BINDERPP_DETAIL_INLINE bool Parcel::hasFileDescriptors() const noexcept {
    return std::any_of(objects_.begin(), objects_.end(), [](const auto& object) { return !object.binder; });
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeObject(detail::ParcelObject object) {
    if (position_ % 4 != 0) return BAD_VALUE;
    object.offset = position_;
    if (const status_t status = writeScalar(detail::flatten(object)); status != OK) return status;
    const auto index = static_cast<ptrdiff_t>(firstObjectEndingAfter(object.offset));
    objects_.insert(objects_.begin() + index, std::move(object));
    return OK;
}

BINDERPP_DETAIL_INLINE const detail::ParcelObject* Parcel::takeObject() const {
    const size_t next = firstObjectEndingAfter(position_);
    if (next == objects_.size() || objects_[next].offset != position_) return nullptr;
    position_ += sizeof(detail::FlatObject);
    return &objects_[next];
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeStrongBinder(const sp<IBinder>& binder) {
    using namespace detail;
    const WireDialect& dialect = wireDialect();
    // Neither null nor handle 0 is listed: they mean the same in every process.
    const FlatObject unlisted{binder ? ObjectType::Remote : ObjectType::Local, dialect.remoteFlags, 0, 0};
    const bool listed = binder && BinderAccess::id(*binder) != 0;
    const status_t status = listed ? writeObject({0, binder, -1, {}}) : writeScalar(unlisted);
    return status == OK ? writeUint32(dialect.stabilityWord(binder ? BinderAccess::stabilityLevel(*binder) : 0))
                        : status;
}

BINDERPP_DETAIL_INLINE status_t Parcel::readNullableStrongBinder(sp<IBinder>* binder) const {
    using namespace detail;
    sp<IBinder> found;
    if (const ParcelObject* object = takeObject()) {
        found = object->binder;
        if (!found) return BAD_TYPE;
    } else {
        FlatObject flat{};
        if (const status_t status = readScalar(&flat); status != OK) return status;
        if (flat.value != 0 || flat.cookie != 0) return BAD_TYPE;
        const auto contextObject = binderpp_anchor_context_object.load(std::memory_order_acquire);
        if (flat.type == ObjectType::Remote && contextObject) found = contextObject();
        if (flat.type != ObjectType::Local && !found) return BAD_TYPE;
    }

    uint32_t word = 0;
    if (const status_t status = readUint32(&word); status != OK) return status;
    const std::optional<uint8_t> level = wireDialect().stabilityLevel(word);
    if (!level || (*level == 0) != (found == nullptr)) return BAD_TYPE;
    if (found) BinderAccess::noteStability(*found, *level);
    *binder = std::move(found);
    return OK;
}

BINDERPP_DETAIL_INLINE status_t Parcel::readStrongBinder(sp<IBinder>* binder) const {
    const status_t status = readNullableStrongBinder(binder);
    return status == OK && !*binder ? UNEXPECTED_NULL : status;
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeDescriptor(int fd, ParcelFileDescriptor owner) {
    return fd < 0 ? BAD_VALUE : writeObject({0, nullptr, fd, std::move(owner)});
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeDupFileDescriptor(int fd) {
    if (fd < 0) return BAD_VALUE;
    Result<UniqueFd> copy = UniqueFd::duplicate(fd);
    if (!copy) return copy.error().transactionError();
    const ParcelFileDescriptor owner(*std::move(copy));
    return writeDescriptor(owner.get(), owner);
}

BINDERPP_DETAIL_INLINE Result<int> Parcel::readFileDescriptor() const {
    const detail::ParcelObject* object = takeObject();
    if (!object || object->binder) return BAD_TYPE;
    return object->fd;
}

BINDERPP_DETAIL_INLINE status_t Parcel::appendFrom(const Parcel* source, size_t offset, size_t size) {
    if (!source || source == this || offset > source->dataSize() || size > source->dataSize() - offset)
        return BAD_VALUE;
    const auto& theirs = source->objects_;
    const size_t first = source->firstObjectEndingAfter(offset);
    const size_t last = source->firstObjectEndingAfter(offset + size);
    const bool cutsAnObject = (first < theirs.size() && theirs[first].offset < offset) ||
                              (last < theirs.size() && theirs[last].offset < offset + size);
    if (cutsAnObject || (first < last && (offset % 4 != 0 || position_ % 4 != 0))) return BAD_VALUE;

    const size_t start = position_;
    if (const status_t status = write(source->data() + offset, size); status != OK) return status;
    // The objects are written afresh, because the bytes that a peer sent for them do not name what our table does.
    for (size_t i = first; i < last; ++i) {
        position_ = start + (theirs[i].offset - offset);
        if (const status_t status = writeObject(theirs[i]); status != OK) return status;
    }
    position_ = start + detail::roundUp(size, 4);
    return OK;
}

}  // namespace binderpp
