#pragma once

#include <binderpp/Method.h>

#include <initializer_list>
#include <span>
#include <string_view>

/// What generated stubs do besides calling methods.
namespace binderpp::aidl {

inline constexpr uint32_t kGetInterfaceVersion = 0xffffff;
inline constexpr uint32_t kGetInterfaceHash = 0xfffffe;

/// The version of the reply to `IBinder::DESCRIBE_TRANSACTION`.
inline constexpr int32_t kDescriptionFormat = 1;

/// Answers `IBinder::DESCRIBE_TRANSACTION`: the format's version, then a `String[]` of AIDL files, the interface's
/// first.
inline status_t describe(Parcel& reply, std::initializer_list<std::string_view> sources) {
    const status_t status = reply.writeInt32(kDescriptionFormat);
    return status == OK ? reply.write(std::span(sources.begin(), sources.size())) : status;
}

/// Answers a call that `@EnforcePermission` forbids. `needed` names the permissions.
inline status_t denyPermission(Parcel& reply, std::string_view needed) {
    return reply.writeStatus(
        Status::fromExceptionCode(Status::EX_SECURITY, fmt::format("access denied: the caller needs {}", needed)));
}

}  // namespace binderpp::aidl
