#pragma once

// All that differs between the versions of Android, for clients and for the manager alike.

#include <binderpp/Result.h>
#include <binderpp/detail/Wire.h>

#include <array>
#include <string>
#include <string_view>

namespace binderpp::detail {

inline constexpr std::string_view kManagerDescriptor = "android.os.IServiceManager";
/// The name under which every manager lists itself.
inline constexpr std::string_view kManagerName = "manager";

/// The methods of `android.os.IServiceManager`. Their values are Android 16's codes.
enum class ManagerMethod : uint8_t {
    GetService = 1,
    GetService2,
    CheckService,
    CheckService2,
    AddService,
    ListServices,
    RegisterForNotifications,
    UnregisterForNotifications,
    IsDeclared,
    GetDeclaredInstances,
    UpdatableViaApex,
    GetUpdatableNames,
    GetConnectionInfo,
    RegisterClientCallback,
    TryUnregisterService,
    GetServiceDebugInfo,
    CheckServiceAccess,
};

/// What the first member of the union `Service` is, which GetService2 and CheckService2 return.
enum class ServiceUnion : uint8_t { Absent, Binder, Parcelable };

/// Android's partitions have a manager each, and tag their requests differently.
enum class Partition : uint8_t { System, Vendor };

struct AndroidDialect {
    std::string_view name;
    std::array<uint8_t, 17> codes;  ///< In the order of ManagerMethod. 0: there is no such method.
    ServiceUnion serviceUnion;
    std::array<WireDialect, 2> wires;  ///< In the order of Partition.

    constexpr uint32_t code(ManagerMethod method) const { return codes[static_cast<size_t>(method) - 1]; }
    constexpr const WireDialect& wire(Partition partition) const { return wires[static_cast<size_t>(partition)]; }

    /// The look-up that starts no service.
    constexpr ManagerMethod check() const {
        return code(ManagerMethod::CheckService) ? ManagerMethod::CheckService : ManagerMethod::CheckService2;
    }

    /// The highest code that every release of this dialect has, and that no older dialect has.
    constexpr uint32_t newestCode() const {
        const uint32_t debugInfo = code(ManagerMethod::GetServiceDebugInfo);
        return debugInfo ? debugInfo : code(ManagerMethod::TryUnregisterService);
    }

    /// Makes every parcel of this process speak it.
    void adopt(Partition partition) const {
        binderpp_anchor_dialect.store(&wire(partition), std::memory_order_release);
    }
};

constexpr std::array<WireDialect, 2> bothPartitions(WireDialect system) {
    WireDialect vendor = system;
    vendor.tag = fourLetters("VNDR");
    vendor.localStability = 0x03;
    return {system, vendor};
}

/// Newest first. Android 15 has a checkService that returns the union: that is CheckService2 here.
// clang-format off
inline constexpr AndroidDialect kAndroidDialects[] = {
    //         get   check add list notify declared  apex   ip lazy  debug access
    {"16",    {1, 2, 3, 4,  5,  6,  7, 8,  9, 10,  11, 12, 13, 14, 15, 16, 17}, ServiceUnion::Parcelable, bothPartitions({})},
    {"15r26", {1, 2, 0, 3,  4,  5,  6, 7,  8,  9,  10, 11, 12, 13, 14, 15,  0}, ServiceUnion::Parcelable, bothPartitions({})},
    {"15r10", {1, 2, 0, 3,  4,  5,  6, 7,  8,  9,  10, 11, 12, 13, 14, 15,  0}, ServiceUnion::Binder, bothPartitions({})},
    {"15r1",  {1, 0, 2, 0,  3,  4,  5, 6,  7,  8,   9, 10, 11, 12, 13, 14,  0}, ServiceUnion::Absent, bothPartitions({})},
    {"14",    {1, 0, 2, 0,  3,  4,  5, 6,  7,  8,   9, 10, 11, 12, 13, 14,  0}, ServiceUnion::Absent, bothPartitions({})},
    {"13",    {1, 0, 2, 0,  3,  4,  5, 6,  7,  8,   9,  0, 10, 11, 12, 13,  0}, ServiceUnion::Absent,
     bothPartitions({.descriptorFlags = 0x17f})},
    {"12",    {1, 0, 2, 0,  3,  4,  5, 6,  7,  8,   9,  0,  0, 10, 11, 12,  0}, ServiceUnion::Absent,
     bothPartitions({.versionedStability = true, .remoteFlags = 0x113, .descriptorFlags = 0x17f})},
    {"11",    {1, 0, 2, 0,  3,  4,  5, 6,  7,  0,   0,  0,  0,  8,  9,  0,  0}, ServiceUnion::Absent,
     bothPartitions({.remoteFlags = 0x113, .descriptorFlags = 0x17f})},
};
// clang-format on

inline Result<const AndroidDialect*> dialectNamed(std::string_view name) {
    std::string names;
    for (const AndroidDialect& dialect : kAndroidDialects) {
        if (dialect.name == name) return &dialect;
        names.insert(0, std::string(dialect.name) + (names.empty() ? "" : ", "));
    }
    return failure(BAD_VALUE, "'{}' is no dialect of Android: --android and BINDERPP_ANDROID take {}", name, names);
}

}  // namespace binderpp::detail
