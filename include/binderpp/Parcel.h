#pragma once

#include <binderpp/IBinder.h>
#include <binderpp/ParcelFileDescriptor.h>
#include <binderpp/Result.h>
#include <binderpp/String16.h>
#include <binderpp/detail/LoadOnce.h>
#include <binderpp/detail/ParcelBuffer.h>

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace binderpp {

/// How a `T` travels. Specialise it for a type that you cannot change:
///
///     static status_t write(Parcel& parcel, const T& value);   // writes at least 4 bytes
///     static status_t read(const Parcel& parcel, T& value);
///     static constexpr int32_t kNull = 0;   // optional: the word that stands for null, for std::optional<T>
template <class T>
struct Codec {};

/// A type that `Parcel::write` takes. For an aggregate, each field is checked when it is first written or read.
template <class T>
concept Marshallable = requires(Parcel& parcel, const T& value) { Codec<T>::write(parcel, value); };

namespace detail {

/// An entry of a parcel's table: a binder, or else a descriptor.
struct ParcelObject {
    size_t offset;  ///< Of its FlatObject.
    sp<IBinder> binder{};
    int fd = -1;
    ParcelFileDescriptor owner{};  ///< Keeps `fd` open, unless whoever wrote it does.
};

struct ParcelAccess;

}  // namespace detail

/// The arguments or the result of a call, in Android's format: bytes, and a table of the binders and descriptors in
/// them. Reads and writes share one position. A parcel is for one thread at a time, even a const one.
///
/// After a failed read or write, the position is unspecified and the parcel is still safe to use.
class Parcel {
public:
    /// Parcelables nested deeper than this are refused with BAD_VALUE, so that a peer cannot overflow the stack.
    static constexpr uint32_t kMaxDepth = 128;

    Parcel() = default;
    Parcel(Parcel&& other) noexcept { *this = std::move(other); }
    Parcel& operator=(Parcel&& other) noexcept;
    ~Parcel();

    template <class T>
    status_t write(const T& value);
    template <class T>
    Result<T> read() const;
    template <class T>
    status_t read(T* value) const;

    /// The body of a parcelable: its size, then the fields. A reader leaves alone the fields that an older writer did
    /// not send, and skips those that a newer one added.
    template <class... Fields>
    status_t writeFields(const Fields&... fields);
    template <class... Fields>
    status_t readFields(Fields&&... fields) const;

    /// Bytes with no length before them, padded to a multiple of 4.
    status_t write(const void* bytes, size_t size);
    status_t read(void* bytes, size_t size) const;

    status_t writeBool(bool value) { return writeInt32(value); }
    status_t writeByte(int8_t value) { return writeInt32(value); }
    status_t writeChar(char16_t value) { return writeInt32(value); }
    status_t writeInt32(int32_t value) { return writeScalar(value); }
    status_t writeUint32(uint32_t value) { return writeScalar(value); }
    status_t writeInt64(int64_t value) { return writeScalar(value); }
    status_t writeUint64(uint64_t value) { return writeScalar(value); }
    status_t writeFloat(float value) { return writeScalar(value); }
    status_t writeDouble(double value) { return writeScalar(value); }

    status_t readBool(bool* value) const { return readNarrowed(value); }
    status_t readByte(int8_t* value) const { return readNarrowed(value); }
    status_t readChar(char16_t* value) const { return readNarrowed(value); }
    status_t readInt32(int32_t* value) const { return readScalar(value); }
    status_t readUint32(uint32_t* value) const { return readScalar(value); }
    status_t readInt64(int64_t* value) const { return readScalar(value); }
    status_t readUint64(uint64_t* value) const { return readScalar(value); }
    status_t readFloat(float* value) const { return readScalar(value); }
    status_t readDouble(double* value) const { return readScalar(value); }

    Result<bool> readBool() const { return fetch<bool>(&Parcel::readBool); }
    Result<int8_t> readByte() const { return fetch<int8_t>(&Parcel::readByte); }
    Result<char16_t> readChar() const { return fetch<char16_t>(&Parcel::readChar); }
    Result<int32_t> readInt32() const { return fetch<int32_t>(&Parcel::readInt32); }
    Result<uint32_t> readUint32() const { return fetch<uint32_t>(&Parcel::readUint32); }
    Result<int64_t> readInt64() const { return fetch<int64_t>(&Parcel::readInt64); }
    Result<uint64_t> readUint64() const { return fetch<uint64_t>(&Parcel::readUint64); }
    Result<float> readFloat() const { return fetch<float>(&Parcel::readFloat); }
    Result<double> readDouble() const { return fetch<double>(&Parcel::readDouble); }

    /// AIDL's String. Text that is not valid in its encoding cannot be converted, and gives BAD_VALUE.
    status_t writeString16(std::u16string_view text);
    status_t writeUtf8AsUtf16(std::string_view text);
    status_t readString16(String16* text) const;
    status_t readUtf8FromUtf16(std::string* text) const;
    Result<String16> readString16() const { return fetch<String16>(&Parcel::readString16); }

    /// Strings of bytes, which only interfaces written by hand use.
    status_t writeString8(std::string_view text);
    status_t writeCString(std::string_view text);
    Result<std::string> readString8() const;
    Result<std::string> readCString() const;

    /// A null binder may be written. `readStrongBinder` refuses it with UNEXPECTED_NULL.
    status_t writeStrongBinder(const sp<IBinder>& binder);
    status_t readStrongBinder(sp<IBinder>* binder) const;
    status_t readNullableStrongBinder(sp<IBinder>* binder) const;
    Result<sp<IBinder>> readStrongBinder() const { return fetch<sp<IBinder>>(&Parcel::readStrongBinder); }

    /// A bare descriptor. The caller keeps `fd` open for as long as the parcel lives; the Dup form has no such need.
    status_t writeFileDescriptor(int fd) { return writeDescriptor(fd, {}); }
    status_t writeDupFileDescriptor(int fd);
    /// The descriptor belongs to the parcel. `read<UniqueFd>()` gives one to keep.
    Result<int> readFileDescriptor() const;

    /// What opens each request to a method. `enforceInterface` gives BAD_TYPE if it names another interface.
    status_t writeInterfaceToken(std::string_view descriptor);
    status_t enforceInterface(std::string_view descriptor) const;

    /// What opens each reply of a method. A Status that wraps a `status_t` is returned, not written.
    status_t writeStatus(const Status& status);
    status_t writeNoException() { return writeInt32(Status::EX_NONE); }
    /// What the service wrote, or else why that could not be read.
    Status readStatus() const;

    /// In a received parcel, the peer may be able to change these bytes at any time.
    const uint8_t* data() const noexcept { return reinterpret_cast<const uint8_t*>(buffer_.data()); }
    size_t dataSize() const noexcept { return buffer_.size(); }
    size_t dataPosition() const noexcept { return position_; }
    size_t dataAvail() const noexcept { return dataSize() - position_; }
    size_t objectsCount() const noexcept { return objects_.size(); }
    bool hasFileDescriptors() const noexcept;

    /// A position past the end means the end.
    void setDataPosition(size_t position) const noexcept { position_ = std::min(position, dataSize()); }
    /// Cuts the parcel, with the objects in the part that goes, or extends it with zeros.
    status_t setDataSize(size_t size);
    /// Replaces the contents with a copy of plain bytes.
    status_t setData(const void* bytes, size_t size);
    /// Writes `size` bytes of `source`, from `offset` on, with the objects in them.
    status_t appendFrom(const Parcel* source, size_t offset, size_t size);
    void freeData() noexcept;

    /// From now on, wipes its memory before it lets go of it.
    void markSensitive() noexcept { buffer_.markSensitive(); }

private:
    friend struct detail::ParcelAccess;

    /// Moves past the next `size` bytes and their padding, and points `bytes` at them.
    status_t claim(size_t size, std::byte*& bytes);
    status_t take(size_t size, const std::byte*& bytes) const;
    /// Moves past a length and that many characters of `unit` bytes, with their NUL.
    status_t takeString(size_t unit, const std::byte*& characters, size_t& length) const;
    status_t claimString(size_t unit, size_t length, std::byte*& characters);

    size_t firstObjectEndingAfter(size_t offset) const noexcept;
    bool overlapsObject(size_t offset, size_t size) const noexcept;
    status_t writeObject(detail::ParcelObject object);
    status_t writeDescriptor(int fd, ParcelFileDescriptor owner);
    /// Moves past the object at the position, if the table lists one there.
    const detail::ParcelObject* takeObject() const;
    status_t writeTokenHeader();
    status_t checkTokenHeader() const;

    template <class T>
    status_t writeScalar(T value) {
        return write(&value, sizeof value);
    }

    template <class T>
    status_t readScalar(T* value) const {
        const std::byte* bytes = nullptr;
        const status_t status = take(sizeof(T), bytes);
        if (status == OK) *value = detail::loadOnce<T>(bytes);
        return status;
    }

    template <class T>
    status_t readNarrowed(T* value) const {
        int32_t word = 0;
        const status_t status = readInt32(&word);
        if (status == OK) *value = static_cast<T>(word);
        return status;
    }

    template <class T>
    Result<T> fetch(status_t (Parcel::*reader)(T*) const) const {
        T value{};
        if (const status_t status = (this->*reader)(&value); status != OK) return status;
        return value;
    }

    mutable size_t position_ = 0;  // Never past the end.
    mutable uint32_t depth_ = 0;
    std::vector<detail::ParcelObject> objects_;  // In order of offset, none overlapping, all inside the bytes.
    detail::ParcelBuffer buffer_;
};

}  // namespace binderpp

#include <binderpp/detail/ArrayCodecs.h>
#include <binderpp/detail/NonNull.h>
#include <binderpp/detail/ObjectCodecs.h>
#include <binderpp/detail/ParcelBytes.h>
#include <binderpp/detail/ParcelCodecs.h>

#ifndef BINDERPP_PRECOMPILED
#include <binderpp/detail/impl/Parcel.h>
#endif
