#pragma once

#include <binderpp/RefBase.h>
#include <binderpp/Result.h>
#include <binderpp/detail/Wire.h>

#include <sys/types.h>
#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

namespace binderpp {

class BBinder;
class BpBinder;
class IInterface;
class Parcel;

namespace detail {
class ParcelLender;
struct BinderAccess;
}  // namespace detail

/// Which of Android's partitions may call an object. It matters only beside Android's own processes.
enum class Stability : uint8_t {
    Local = 0,  ///< That of this process: Vendor in a vendor context, else System.
    Vendor = 0x03,
    System = 0x0c,
    Vintf = 0x3f,
};

/// Names one kind of object that can be attached to binders. Its address is the name, so make it static.
template <class T>
struct ObjectKey {
    ObjectKey() = default;
    ObjectKey(const ObjectKey&) = delete;
    ObjectKey& operator=(const ObjectKey&) = delete;
};

/// An object that can be called: a BBinder in this process, or a BpBinder that stands for one in another.
/// Every method is safe on any thread.
class IBinder : public virtual RefBase {
public:
    static constexpr uint32_t FIRST_CALL_TRANSACTION = 0x00000001;
    static constexpr uint32_t LAST_CALL_TRANSACTION = 0x00ffffff;
    static constexpr uint32_t PING_TRANSACTION = detail::fourLetters("_PNG");
    static constexpr uint32_t DUMP_TRANSACTION = detail::fourLetters("_DMP");
    static constexpr uint32_t SHELL_COMMAND_TRANSACTION = detail::fourLetters("_CMD");
    static constexpr uint32_t INTERFACE_TRANSACTION = detail::fourLetters("_NTF");
    static constexpr uint32_t SYSPROPS_TRANSACTION = detail::fourLetters("_SPR");
    static constexpr uint32_t EXTENSION_TRANSACTION = detail::fourLetters("_EXT");
    static constexpr uint32_t DEBUG_PID_TRANSACTION = detail::fourLetters("_PID");
    /// Not Android's: a generated stub answers it with its interface as AIDL.
    static constexpr uint32_t DESCRIBE_TRANSACTION = detail::fourLetters("_IDL");

    static constexpr uint32_t FLAG_ONEWAY = 0x01;     ///< Returns once the call is queued. There is no reply.
    static constexpr uint32_t FLAG_CLEAR_BUF = 0x20;  ///< Wipes the request and the reply after use.

    class DeathRecipient : public virtual RefBase {
    public:
        /// Runs once for each link, on a pool thread or on the thread that polls.
        virtual void binderDied(const wp<IBinder>& who) = 0;
    };

    /// Sends `data` to method `code` and waits for the reply, which replaces the contents of `reply` if it is not null.
    status_t transact(uint32_t code, const Parcel& data, Parcel* reply = nullptr, uint32_t flags = 0) {
        return transactWithStatus(code, data, reply, flags).transactionError();
    }

    /// The same, but a failure comes with its details, such as the size and the limit for TOO_LARGE.
    virtual Status transactWithStatus(uint32_t code, const Parcel& data, Parcel* reply = nullptr,
                                      uint32_t flags = 0) = 0;

    /// Exactly one of these is not null.
    virtual BBinder* localBinder() { return nullptr; }
    virtual BpBinder* remoteBinder() { return nullptr; }

    /// The object itself, if it lives in this process and implements the interface.
    virtual sp<IInterface> queryLocalInterface(std::string_view /*descriptor*/) { return nullptr; }

    /// Empty if the object has no interface, or cannot be reached.
    virtual std::string getInterfaceDescriptor() const = 0;

    /// Makes a round trip to the object.
    virtual status_t pingBinder() = 0;

    /// False once the object is known to be dead. It makes no call.
    virtual bool isBinderAlive() const = 0;

    /// Has the object write its state to `fd`, for people to read.
    virtual status_t dump(int fd, const std::vector<std::string>& args) = 0;

    /// What the owner gave to `BBinder::setExtension`, or null.
    virtual Result<sp<IBinder>> getExtension() = 0;

    /// The pid that the object's process claims: for diagnostics, never for a decision about access.
    virtual Result<pid_t> getDebugPid() = 0;

    /// Asks to hear when the object's process ends: INVALID_OPERATION for a local object, DEAD_OBJECT if that is known
    /// already. As on Android, the link lapses when the recipient or this proxy is destroyed. `onDeath` keeps both.
    virtual status_t linkToDeath(const sp<DeathRecipient>& recipient) = 0;

    /// Removes one link: NAME_NOT_FOUND if there is none, DEAD_OBJECT if the notice has gone out.
    virtual status_t unlinkToDeath(const wp<DeathRecipient>& recipient) = 0;

    /// Keeps `object` for as long as this binder lives, unless `key` has one already. Returns whichever is attached.
    template <class T>
    std::shared_ptr<T> attachObject(const ObjectKey<T>& key, std::type_identity_t<std::shared_ptr<T>> object) {
        const std::lock_guard lock(attachedMutex_);
        const auto found = findAttached(&key);
        if (found != attached_.end()) return std::static_pointer_cast<T>(found->object);
        if (object) attached_.push_back({&key, std::const_pointer_cast<std::remove_const_t<T>>(object)});
        return object;
    }

    template <class T>
    std::shared_ptr<T> findObject(const ObjectKey<T>& key) {
        return attachObject(key, nullptr);
    }

    /// Removes and returns what is attached under `key`, if anything.
    template <class T>
    std::shared_ptr<T> detachObject(const ObjectKey<T>& key) {
        const std::lock_guard lock(attachedMutex_);
        const auto found = findAttached(&key);
        if (found == attached_.end()) return nullptr;
        std::shared_ptr<T> object = std::static_pointer_cast<T>(found->object);
        attached_.erase(found);
        return object;
    }

    /// A proxy has the level with which it first arrived.
    Stability getStability() const noexcept { return stability_.load(std::memory_order_relaxed); }

private:
    friend class BBinder;
    friend class BpBinder;
    friend struct detail::BinderAccess;

    struct Attached {
        const void* key;
        std::shared_ptr<void> object;
    };

    IBinder(detail::ObjectType type, uint64_t id, detail::ParcelLender* lender)
        : type_(type), id_(id), lender_(lender) {}

    std::vector<Attached>::iterator findAttached(const void* key) {
        auto entry = attached_.begin();
        while (entry != attached_.end() && entry->key != key) ++entry;
        return entry;
    }

    const detail::ObjectType type_;
    const uint64_t id_;
    detail::ParcelLender* const lender_;
    std::atomic<Stability> stability_{Stability::Local};
    std::mutex attachedMutex_;
    std::vector<Attached> attached_;
};

/// What parcels and transports know of a binder.
struct detail::BinderAccess {
    static bool isLocal(const IBinder& binder) { return binder.type_ == ObjectType::Local; }

    /// A proxy's handle. For a local object, a number from 1 that no other object of this process has ever had.
    static uint64_t id(const IBinder& binder) { return binder.id_; }

    /// Where a request to `binder` may be written, or null.
    static ParcelLender* lender(const IBinder& binder) { return binder.lender_; }

    static uint8_t stabilityLevel(const IBinder& binder) {
        const Stability stability = binder.getStability();
        return stability == Stability::Local ? wireDialect().localStability : static_cast<uint8_t>(stability);
    }

    static void noteStability(IBinder& binder, uint8_t level) {
        Stability unknown = Stability::Local;
        if (!isLocal(binder)) binder.stability_.compare_exchange_strong(unknown, Stability{level});
    }
};

}  // namespace binderpp
