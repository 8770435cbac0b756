// Ties each Binder and BinderProxy to its C++ half.

#include <binderpp/Binder.h>

#include <memory>
#include <mutex>

#include "Jvm.h"

namespace binderpp::jni {

namespace {

struct {
    jfieldID twin;
    jfieldID descriptor;
    jmethodID serve;
} javaBinder;

struct {
    jclass type;
    jfieldID address;
    jmethodID constructor;
    jmethodID announceDeath;
} javaProxy;

/// The C++ half of a Binder. It exists only while a parcel or another process holds it, and keeps the Java half for so
/// long. The Java half does not keep it, so there is no cycle for the collector to miss.
class Twin final : public BBinder {
public:
    Twin(JNIEnv* env, jobject binder) : binder_(env->NewGlobalRef(binder)) {
        descriptor_ = utf8Of(env, static_cast<jstring>(env->GetObjectField(binder, javaBinder.descriptor)));
    }

    static sp<Twin> of(JNIEnv* env, jobject binder) {
        const std::lock_guard lock(mutex_);
        sp<Twin> twin = sp<Twin>::fromExisting(objectAt<Twin>(env->GetLongField(binder, javaBinder.twin)));
        if (!twin) twin = sp<Twin>::make(env, binder);
        env->SetLongField(binder, javaBinder.twin, addressOf(twin.get()));
        return twin;
    }

    jobject binder() const { return binder_; }
    std::string getInterfaceDescriptor() const override { return descriptor_; }

private:
    void onLastStrongRef() override {
        JNIEnv* env = currentEnv();
        if (!env) return;
        // A parcel may let go while an exception is on its way to Java, and no field may be touched then.
        jthrowable pending = env->ExceptionOccurred();
        env->ExceptionClear();
        {
            const std::lock_guard lock(mutex_);
            if (env->GetLongField(binder_, javaBinder.twin) == addressOf(this))
                env->SetLongField(binder_, javaBinder.twin, 0);
        }
        env->DeleteGlobalRef(binder_);
        if (pending) env->Throw(pending);
    }

    status_t onTransact(uint32_t code, const Parcel& data, Parcel* reply, uint32_t flags) override {
        JNIEnv* env = currentEnv();
        if (!env) return DEAD_OBJECT;
        const auto status =
            static_cast<status_t>(env->CallIntMethod(binder_, javaBinder.serve, static_cast<jint>(code),
                                                     addressOf(&data), addressOf(reply), static_cast<jint>(flags)));
        if (env->ExceptionCheck()) {  // The thread is out of stack or heap, so Java could not even report it.
            env->ExceptionDescribe();
            return UNKNOWN_ERROR;
        }
        if (status != UNKNOWN_TRANSACTION) return status;
        data.setDataPosition(0);
        reply->freeData();
        return BBinder::onTransact(code, data, reply, flags);
    }

    static inline std::mutex mutex_;  // Guards the field `twin` of every Binder.
    jobject binder_;
    std::string descriptor_;
};

/// Attached to a binder: the way to its BinderProxy, which holds the binder and is not held by it.
class ProxySlot {
public:
    ProxySlot() = default;
    ProxySlot(const ProxySlot&) = delete;
    ProxySlot& operator=(const ProxySlot&) = delete;
    ~ProxySlot() {
        if (JNIEnv* env = proxy_ ? currentEnv() : nullptr) env->DeleteWeakGlobalRef(proxy_);
    }

    /// A local reference. It makes a new proxy if the last has been collected.
    static jobject proxyFor(JNIEnv* env, const sp<IBinder>& binder) {
        std::shared_ptr<ProxySlot> slot = binder->findObject(kKey);
        if (!slot) slot = binder->attachObject(kKey, std::make_shared<ProxySlot>());

        const std::lock_guard lock(slot->mutex_);
        if (jobject living = slot->proxy_ ? env->NewLocalRef(slot->proxy_) : nullptr) return living;
        auto* held = new sp<IBinder>(binder);
        jobject proxy = env->NewObject(javaProxy.type, javaProxy.constructor, addressOf(held));
        if (env->ExceptionCheck()) {
            delete held;
            return nullptr;
        }
        if (jweak collected = std::exchange(slot->proxy_, env->NewWeakGlobalRef(proxy)))
            env->DeleteWeakGlobalRef(collected);
        return proxy;
    }

private:
    static inline const ObjectKey<ProxySlot> kKey;

    std::mutex mutex_;
    jweak proxy_ = nullptr;
};

/// The one recipient of every link. The proxy keeps the list of Java's recipients.
struct Herald final : IBinder::DeathRecipient {
    static const sp<DeathRecipient>& instance() {
        static const auto* const herald = new sp<DeathRecipient>(sp<Herald>::make());  // It outlives static objects.
        return *herald;
    }

    void binderDied(const wp<IBinder>& who) override {
        JNIEnv* env = currentEnv();
        if (!env) return;
        if (jobject proxy = toJava(env, who.promote())) {
            env->CallVoidMethod(proxy, javaProxy.announceDeath);
            env->DeleteLocalRef(proxy);
        }
        if (env->ExceptionCheck()) env->ExceptionDescribe();
    }
};

const sp<IBinder>& remote(JNIEnv* env, jobject proxy) {
    return *objectAt<sp<IBinder>>(env->GetLongField(proxy, javaProxy.address));
}

jboolean call(JNIEnv* env, jobject proxy, jint code, jlong data, jlong reply, jint flags) {
    const Status status = remote(env, proxy)
                              ->transactWithStatus(static_cast<uint32_t>(code), *objectAt<const Parcel>(data),
                                                   objectAt<Parcel>(reply), static_cast<uint32_t>(flags));
    return status.transactionError() != UNKNOWN_TRANSACTION && check(env, Source::Call, status);
}

jboolean pingBinder(JNIEnv* env, jobject proxy) { return remote(env, proxy)->pingBinder() == OK; }
jboolean isBinderAlive(JNIEnv* env, jobject proxy) { return remote(env, proxy)->isBinderAlive(); }
void link(JNIEnv* env, jobject proxy) { check(env, Source::Call, remote(env, proxy)->linkToDeath(Herald::instance())); }
void unlink(JNIEnv* env, jobject proxy) { static_cast<void>(remote(env, proxy)->unlinkToDeath(Herald::instance())); }
void deleteProxy(JNIEnv*, jclass, jlong address) { delete objectAt<sp<IBinder>>(address); }

}  // namespace

jobject toJava(JNIEnv* env, const sp<IBinder>& binder) {
    if (!binder) return nullptr;
    const auto* twin = dynamic_cast<const Twin*>(binder->localBinder());
    return twin ? env->NewLocalRef(twin->binder()) : ProxySlot::proxyFor(env, binder);
}

sp<IBinder> fromJava(JNIEnv* env, jobject binder) {
    if (!binder) return nullptr;
    if (env->IsInstanceOf(binder, javaProxy.type)) return remote(env, binder);
    return Twin::of(env, binder);
}

void bindBinders(JNIEnv* env) {
    ClassBinder(env, "android/os/Native").implement({{"deleteProxy", "(J)V", deleteProxy}});

    const ClassBinder binder(env, "android/os/Binder");
    javaBinder = {binder.field("twin", "J"), binder.field("descriptor", "Ljava/lang/String;"),
                  binder.method("serve", "(IJJI)I")};

    const ClassBinder proxy(env, "android/os/BinderProxy");
    javaProxy = {proxy.type(), proxy.field("address", "J"), proxy.method("<init>", "(J)V"),
                 proxy.method("announceDeath", "()V")};
    proxy.implement({
        {"call", "(IJJI)Z", call},
        {"pingBinder", "()Z", pingBinder},
        {"isBinderAlive", "()Z", isBinderAlive},
        {"link", "()V", link},
        {"unlink", "()V", unlink},
    });
}

}  // namespace binderpp::jni
