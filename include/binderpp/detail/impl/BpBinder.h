#pragma once

#include <binderpp/BpBinder.h>
#include <binderpp/detail/Connection.h>
#include <binderpp/detail/Precompiled.h>

#include <algorithm>

namespace binderpp {

template <class T>
Result<T> BpBinder::ask(uint32_t code) {
    Parcel reply;
    if (Status status = transactWithStatus(code, Parcel(), &reply); !status.isOk()) return status;
    return reply.read<T>();
}

BINDERPP_DETAIL_INLINE BpBinder::BpBinder(detail::Connection& connection, detail::Handle id)
    : IBinder(detail::ObjectType::Remote, id, this), connection_(connection) {
    connection_.transport().retain(id);
}

BINDERPP_DETAIL_INLINE BpBinder::~BpBinder() {
    if (connection_.isAbandoned()) return;
    connection_.forget(*this);
    connection_.transport().release(handle());
}

BINDERPP_DETAIL_INLINE Status BpBinder::transactWithStatus(uint32_t code, const Parcel& data, Parcel* reply,
                                                           uint32_t flags) {
    if (connection_.isAbandoned()) [[unlikely]] {
        return detail::failure(DEAD_OBJECT, "the proxy dates from before a fork: look the service up again");
    }
    if (announced_.load(std::memory_order_relaxed)) return DEAD_OBJECT;
    if (reply == &data)
        return detail::failure(BAD_VALUE, "a call needs two parcels: one for the data, one for the reply");
    if (code >= FIRST_CALL_TRANSACTION && code <= LAST_CALL_TRANSACTION && !isStableEnough()) [[unlikely]] {
        return detail::failure(BAD_TYPE,
                               "the object belongs to another of Android's partitions, and is not VINTF-stable");
    }

    Parcel unwanted;
    if (!reply) reply = &unwanted;
    if (flags & FLAG_CLEAR_BUF) reply->markSensitive();
    reply->freeData();
    if (data.objectsCount() > 0) {
        if (Status status = connection_.prepareToSend(data); !status.isOk()) return status;
    }
    return connection_.transport().transact(handle(), code, data, *reply, flags);
}

BINDERPP_DETAIL_INLINE std::string BpBinder::getInterfaceDescriptor() const {
    if (connection_.isAbandoned()) return {};
    if (const std::lock_guard lock(mutex_); !descriptor_.empty()) return descriptor_;
    std::string descriptor = const_cast<BpBinder*>(this)->ask<std::string>(INTERFACE_TRANSACTION).value_or("");
    const std::lock_guard lock(mutex_);
    if (descriptor_.empty()) descriptor_ = descriptor;
    return descriptor;
}

BINDERPP_DETAIL_INLINE status_t BpBinder::pingBinder() { return transact(PING_TRANSACTION, Parcel()); }

BINDERPP_DETAIL_INLINE bool BpBinder::isBinderAlive() const {
    return !connection_.isAbandoned() && !announced_ && !connection_.transport().isDead(handle());
}

BINDERPP_DETAIL_INLINE status_t BpBinder::dump(int fd, const std::vector<std::string>& args) {
    Parcel data;
    status_t status = data.writeFileDescriptor(fd);
    if (status == OK) status = data.write(args);
    return status == OK ? transact(DUMP_TRANSACTION, data) : status;
}

BINDERPP_DETAIL_INLINE Result<sp<IBinder>> BpBinder::getExtension() { return ask<sp<IBinder>>(EXTENSION_TRANSACTION); }

BINDERPP_DETAIL_INLINE Result<pid_t> BpBinder::getDebugPid() { return ask<pid_t>(DEBUG_PID_TRANSACTION); }

BINDERPP_DETAIL_INLINE status_t BpBinder::linkToDeath(const sp<DeathRecipient>& recipient) {
    if (!recipient) return UNEXPECTED_NULL;
    if (!isBinderAlive()) return DEAD_OBJECT;
    connection_.pool().startIfWanted();
    // Under the lock, so that a notice which follows at once finds the recipient.
    const std::lock_guard lock(mutex_);
    if (announced_) return DEAD_OBJECT;
    const status_t status = connection_.transport().watch(handle());
    if (status == OK) recipients_.emplace_back(recipient);
    return status;
}

BINDERPP_DETAIL_INLINE status_t BpBinder::unlinkToDeath(const wp<DeathRecipient>& recipient) {
    if (connection_.isAbandoned()) return DEAD_OBJECT;
    const std::lock_guard lock(mutex_);
    if (announced_) return DEAD_OBJECT;
    const auto link = std::find(recipients_.begin(), recipients_.end(), recipient);
    if (link == recipients_.end()) return NAME_NOT_FOUND;
    recipients_.erase(link);
    return OK;
}

BINDERPP_DETAIL_INLINE Result<size_t> BpBinder::countHolders() {
    if (connection_.isAbandoned()) return DEAD_OBJECT;
    return connection_.transport().countHolders(handle());
}

BINDERPP_DETAIL_INLINE detail::Loan BpBinder::lend(size_t size) {
    return connection_.isAbandoned() ? detail::Loan{} : connection_.transport().lend(handle(), size);
}

BINDERPP_DETAIL_INLINE bool BpBinder::isStableEnough() const {
    const uint8_t ours = detail::wireDialect().localStability;
    return (detail::BinderAccess::stabilityLevel(*this) & ours) == ours;
}

BINDERPP_DETAIL_INLINE void BpBinder::announceDeath() {
    std::unique_lock lock(mutex_);
    announced_ = true;
    const std::vector<wp<DeathRecipient>> links = std::move(recipients_);
    lock.unlock();
    for (const wp<DeathRecipient>& link : links) {
        if (const sp<DeathRecipient> recipient = link.promote()) {
            detail::runGuarded("a death callback", [&] { recipient->binderDied(wp<IBinder>::fromExisting(this)); });
        }
    }
}

BINDERPP_DETAIL_INLINE sp<IBinder> detail::Connection::proxyFor(Handle handle) {
    sp<BpBinder> old;  // Outlives the lock, which its destructor takes.
    const std::lock_guard lock(proxiesMutex_);
    wp<BpBinder>& entry = proxies_[handle];
    old = entry.promote();
    // Handle 0 alone can come back to life, when a new manager starts. The proxy for the old one stays dead.
    if (old && !(handle == 0 && old->announced_)) return old;
    sp<BpBinder> proxy = sp<BpBinder>::make(*this, handle);
    entry = proxy;
    return proxy;
}

BINDERPP_DETAIL_INLINE void detail::Connection::handleDied(Handle handle) {
    std::unique_lock lock(proxiesMutex_);
    const auto entry = proxies_.find(handle);
    const sp<BpBinder> proxy = entry == proxies_.end() ? nullptr : entry->second.promote();
    lock.unlock();
    if (proxy) proxy->announceDeath();
    exitIfForked();
}

BINDERPP_DETAIL_INLINE Status detail::Connection::prepareToSend(const Parcel& parcel) {
    for (const ParcelObject& object : ParcelAccess::objects(parcel)) {
        if (!object.binder) continue;
        const BpBinder* proxy = object.binder->remoteBinder();
        // An object that is sent out can be called and released, and some thread must be there to do it.
        if (!proxy) pool_.startIfWanted();
        // Its handle would name some other object here.
        if (proxy && &proxy->connection_ != this)
            return failure(DEAD_OBJECT, "a proxy from before a fork cannot be sent");
    }
    return OK;
}

BINDERPP_DETAIL_INLINE void detail::Connection::forget(BpBinder& proxy) {
    const std::lock_guard lock(proxiesMutex_);
    // A successor may have taken the entry between the last release and now.
    const auto entry = proxies_.find(proxy.handle());
    if (entry != proxies_.end() && entry->second == wp<BpBinder>::fromExisting(&proxy)) proxies_.erase(entry);
}

}  // namespace binderpp
