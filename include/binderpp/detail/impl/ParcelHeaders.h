#pragma once

// What opens a request and a reply: the interface token and the status.

#include <binderpp/Parcel.h>
#include <binderpp/detail/Precompiled.h>
#include <binderpp/detail/Unicode.h>

namespace binderpp {

namespace detail {

// Android's servers may put one of these blocks before the status. Each starts with a size that counts itself.
inline constexpr int32_t kReplyHeaderBlock = -128;
inline constexpr int32_t kAppOpsBlock = -127;

inline status_t skipSizedBlock(const Parcel& parcel) {
    int32_t size = 0;
    if (const status_t status = parcel.readInt32(&size); status != OK) return status;
    if (size == 0) return OK;
    if (size < 4 || static_cast<size_t>(size) - 4 > parcel.dataAvail()) return BAD_VALUE;
    parcel.setDataPosition(parcel.dataPosition() + static_cast<size_t>(size) - 4);
    return OK;
}

inline Status readException(const Parcel& parcel, int32_t exception) {
    // A message that is null, or that cannot be converted, must not hide the exception.
    String16 units;
    if (const status_t status = parcel.readString16(&units); status != OK && status != UNEXPECTED_NULL) return status;
    std::string message = toUtf8(units).value_or("");
    if (const status_t status = skipSizedBlock(parcel); status != OK) return status;  // A Java stack trace.

    if (exception == Status::EX_SERVICE_SPECIFIC) {
        const Result<int32_t> error = parcel.readInt32();
        return error ? Status::fromServiceSpecificError(*error, std::move(message)) : error.error();
    }
    if (exception == Status::EX_PARCELABLE) {
        if (const status_t status = skipSizedBlock(parcel); status != OK) return status;
    }
    return Status::fromExceptionCode(exception, std::move(message));
}

}  // namespace detail

BINDERPP_DETAIL_INLINE status_t Parcel::writeTokenHeader() {
    constexpr uint32_t kStrictModePolicy = 0x8000'0000;
    constexpr uint32_t kNoWorkSource = 0xffff'ffff;
    return writeScalar(std::array{kStrictModePolicy, kNoWorkSource, detail::wireDialect().tag});
}

BINDERPP_DETAIL_INLINE status_t Parcel::checkTokenHeader() const {
    std::array<uint32_t, 3> words{};
    return readScalar(&words) == OK && words[2] == detail::wireDialect().tag ? OK : BAD_TYPE;
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeInterfaceToken(std::string_view descriptor) {
    const status_t status = writeTokenHeader();
    return status == OK ? writeUtf8AsUtf16(descriptor) : status;
}

BINDERPP_DETAIL_INLINE status_t Parcel::enforceInterface(std::string_view descriptor) const {
    std::string named;
    return checkTokenHeader() == OK && readUtf8FromUtf16(&named) == OK && named == descriptor ? OK : BAD_TYPE;
}

BINDERPP_DETAIL_INLINE status_t Parcel::writeStatus(const Status& status) {
    if (status.isOk()) return writeNoException();
    if (status.transactionError() != OK) return status.transactionError();

    // A message may quote bytes that are no text, and must still arrive.
    std::string message = status.exceptionMessage();
    if (!detail::utf16Length(message))
        std::replace_if(message.begin(), message.end(), [](char c) { return c & 0x80; }, '?');

    const int32_t exception = status.exceptionCode();
    status_t written = writeInt32(exception);
    if (written == OK) written = writeUtf8AsUtf16(message);
    if (written == OK) written = writeInt32(0);  // No stack trace.
    if (written == OK && exception == Status::EX_SERVICE_SPECIFIC)
        written = writeInt32(status.serviceSpecificErrorCode());
    if (written == OK && exception == Status::EX_PARCELABLE) written = writeInt32(0);
    return written;
}

BINDERPP_DETAIL_INLINE Status Parcel::readStatus() const {
    int32_t exception = 0;
    status_t status = readInt32(&exception);
    if (status == OK && exception == detail::kAppOpsBlock) {
        status = detail::skipSizedBlock(*this);
        if (status == OK) status = readInt32(&exception);
    }
    if (status != OK || exception == Status::EX_NONE) return status;
    if (exception == detail::kReplyHeaderBlock) return detail::skipSizedBlock(*this);
    return detail::readException(*this, exception);
}

}  // namespace binderpp
