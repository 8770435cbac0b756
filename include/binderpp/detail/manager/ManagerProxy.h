#pragma once

#include <binderpp/Parcel.h>
#include <binderpp/detail/manager/Dialects.h>

#include <cstdlib>

namespace binderpp::detail {

/// One run of a service manager, and the dialect that it speaks. Safe on any thread.
class ManagerProxy final : public RefBase {
public:
    ManagerProxy(sp<IBinder> object, const AndroidDialect& spoken, Partition served)
        : binder(std::move(object)), dialect(spoken), partition(served) {}

    /// Finds the dialect of the manager `binder`, unless BINDERPP_ANDROID names it, and has this process speak it.
    static Result<sp<ManagerProxy>> open(const sp<IBinder>& binder) {
        const char* named = ::secure_getenv("BINDERPP_ANDROID");
        const bool forced = named && *named;
        const Result<const AndroidDialect*> wanted = forced ? dialectNamed(named) : &kAndroidDialects[0];
        if (!wanted) return wanted.error();

        for (const AndroidDialect* dialect = *wanted; dialect != std::end(kAndroidDialects); ++dialect) {
            // A method refuses a request that has no token before it runs, and a code with no method says so.
            const Status known = forced ? BAD_TYPE : binder->transactWithStatus(dialect->newestCode(), Parcel());
            if (known == UNKNOWN_TRANSACTION) continue;
            if (known != BAD_TYPE && !known.isOk()) return known;

            for (const Partition partition : {Partition::System, Partition::Vendor}) {
                Parcel reply;
                const Status answered = askForItself(*binder, *dialect, partition, reply);
                if (answered == BAD_TYPE) continue;
                if (!answered.isOk() && !forced) return answered;
                if (!forced && !hasUnionOf(*dialect, reply)) break;
                dialect->adopt(partition);
                return sp<ManagerProxy>::make(binder, *dialect, partition);
            }
            if (forced) break;
        }
        if (forced) return failure(BAD_TYPE, "the manager does not speak Android {}: unset BINDERPP_ANDROID", named);
        return failure(BAD_TYPE, "the context manager is no service manager of Android 11 to 16");
    }

    /// Makes a call, and leaves `reply` at the result.
    template <class... Args>
    Status transact(ManagerMethod method, Parcel& reply, const Args&... args) const {
        if (!dialect.code(method)) {
            return failure(UNKNOWN_TRANSACTION, "the manager speaks Android {}, which has no such method",
                           dialect.name);
        }
        Parcel data;
        status_t written = data.writeInterfaceToken(kManagerDescriptor);
        ((written = written == OK ? data.write(args) : written), ...);
        if (written != OK) return written;
        const Status status = binder->transactWithStatus(dialect.code(method), data, &reply);
        return status.isOk() ? reply.readStatus() : status;
    }

    /// Calls a method that has no result.
    template <class... Args>
    Status send(ManagerMethod method, const Args&... args) const {
        Parcel reply;
        return transact(method, reply, args...);
    }

    /// Leaves `service` null if the name is not registered. `start`: Android may start a lazy service for it.
    Status lookUp(std::string_view name, bool start, sp<IBinder>& service) const {
        const ManagerMethod method = start ? ManagerMethod::GetService : dialect.check();
        Parcel reply;
        if (Status status = transact(method, reply, name); !status.isOk()) return status;
        if (method != ManagerMethod::CheckService2) return reply.read(&service);

        int32_t member = 0;
        status_t status = readPresence(reply);
        if (status == OK) status = reply.readInt32(&member);
        if (status != OK) return status;
        if (member != 0) return OK;  // An accessor, for a service behind one of Android's sockets.
        if (dialect.serviceUnion == ServiceUnion::Binder) return reply.read(&service);
        status = readPresence(reply);
        return status == OK ? reply.readFields(service) : status;
    }

    const sp<IBinder> binder;
    const AndroidDialect& dialect;
    const Partition partition;

private:
    /// BAD_TYPE if the manager is another partition's. The token is written by hand: no dialect is adopted yet.
    static Status askForItself(IBinder& manager, const AndroidDialect& dialect, Partition partition, Parcel& reply) {
        constexpr size_t kTagPosition = 8;
        Parcel data;
        status_t status = data.writeInterfaceToken(kManagerDescriptor);
        if (status == OK) status = data.write(kManagerName);
        data.setDataPosition(kTagPosition);
        if (status == OK) status = data.writeUint32(dialect.wire(partition).tag);
        return status == OK ? manager.transactWithStatus(dialect.code(dialect.check()), data, &reply) : status;
    }

    /// Tells apart the two dialects that have the same codes.
    static bool hasUnionOf(const AndroidDialect& dialect, const Parcel& reply) {
        if (dialect.check() != ManagerMethod::CheckService2) return true;
        reply.setDataPosition(12);  // Past the status, and the union's presence word and index.
        return (readPresence(reply) == OK) == (dialect.serviceUnion == ServiceUnion::Parcelable);
    }
};

}  // namespace binderpp::detail
