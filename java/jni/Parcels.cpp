// The native methods of NativeParcel. Each runs under that object's monitor.

#include <binderpp/Parcel.h>

#include <memory>

#include "Jvm.h"

namespace binderpp::jni {

namespace {

jfieldID readableField = nullptr;
jfieldID writableField = nullptr;
jmethodID addressMethod = nullptr;

/// Makes a native method of a function that takes the parcel, as const if it only reads.
template <auto Function>
struct OnParcel;

template <class R, class P, class... Args, R (*Function)(JNIEnv*, P&, Args...)>
struct OnParcel<Function> {
    static R call(JNIEnv* env, jobject self, Args... args) {
        constexpr bool kWrites = !std::is_const_v<P>;
        if (P* parcel = objectAt<P>(env->GetLongField(self, kWrites ? writableField : readableField)))
            return Function(env, *parcel, args...);
        env->CallLongMethod(self, addressMethod, jboolean{kWrites});  // It throws, and says why.
        return R();
    }
};

template <auto Function>
constexpr auto onParcel = &OnParcel<Function>::call;

bool check(JNIEnv* env, status_t status) { return status == OK || check(env, Source::Parcel, status); }

jint size(JNIEnv*, const Parcel& parcel) { return static_cast<jint>(parcel.dataSize()); }
jint position(JNIEnv*, const Parcel& parcel) { return static_cast<jint>(parcel.dataPosition()); }
jboolean hasDescriptors(JNIEnv*, const Parcel& parcel) { return parcel.hasFileDescriptors(); }
void setPosition(JNIEnv*, const Parcel& parcel, jint to) { parcel.setDataPosition(static_cast<size_t>(to)); }
void setSize(JNIEnv* env, Parcel& parcel, jint to) { check(env, parcel.setDataSize(static_cast<size_t>(to))); }

// A parcel that was once sensitive stays so, and the next user should not pay for that.
void reset(JNIEnv*, Parcel& parcel) {
    std::destroy_at(&parcel);
    std::construct_at(&parcel);
}

jboolean appendFrom(JNIEnv* env, Parcel& parcel, jlong source, jint offset, jint length) {
    return check(env, parcel.appendFrom(objectAt<const Parcel>(source), static_cast<size_t>(offset),
                                        static_cast<size_t>(length)));
}

jbyteArray marshall(JNIEnv* env, const Parcel& parcel) {
    return parcel.objectsCount() > 0 ? nullptr : newBytes(env, parcel.data(), parcel.dataSize());
}

template <class T>
void writeScalar(JNIEnv* env, Parcel& parcel, T value) {
    check(env, parcel.write(value));
}

template <class T>
T readScalar(JNIEnv* env, const Parcel& parcel) {
    T value = 0;
    check(env, parcel.read(&value));
    return value;
}

void writeString(JNIEnv* env, Parcel& parcel, jstring text) {
    check(env, text ? parcel.writeString16(utf16Of(env, text)) : parcel.write(std::optional<String16>()));
}

jstring readString(JNIEnv* env, const Parcel& parcel) {
    std::optional<String16> text;
    if (!check(env, parcel.read(&text)) || !text) return nullptr;
    return env->NewString(reinterpret_cast<const jchar*>(text->data()), static_cast<jsize>(text->size()));
}

/// Runs `copy` on the array's own memory.
template <class Copy>
void withElements(JNIEnv* env, jarray array, jint releaseMode, Copy copy) {
    void* elements = env->GetPrimitiveArrayCritical(array, nullptr);
    if (!elements) return;
    const status_t status = copy(static_cast<std::byte*>(elements));
    env->ReleasePrimitiveArrayCritical(array, elements, releaseMode);
    check(env, status);
}

void writeBytes(JNIEnv* env, Parcel& parcel, jarray array, jint offset, jint length) {
    withElements(env, array, JNI_ABORT,
                 [&](const std::byte* bytes) { return parcel.write(bytes + offset, static_cast<size_t>(length)); });
}

void readBytes(JNIEnv* env, const Parcel& parcel, jarray array, jint length) {
    withElements(env, array, 0, [&](std::byte* bytes) { return parcel.read(bytes, static_cast<size_t>(length)); });
}

void writeBinder(JNIEnv* env, Parcel& parcel, jobject binder) {
    check(env, parcel.writeStrongBinder(fromJava(env, binder)));
}

jobject readBinder(JNIEnv* env, const Parcel& parcel) {
    sp<IBinder> binder;
    return check(env, parcel.readNullableStrongBinder(&binder)) ? toJava(env, binder) : nullptr;
}

void writeDescriptor(JNIEnv* env, Parcel& parcel, jint fd) { check(env, parcel.writeDupFileDescriptor(fd)); }

jint readDescriptor(JNIEnv* env, const Parcel& parcel) {
    UniqueFd fd;
    check(env, parcel.read(&fd));
    return fd.release();
}

void writeToken(JNIEnv* env, Parcel& parcel, jstring descriptor) {
    check(env, parcel.writeInterfaceToken(utf8Of(env, descriptor)));
}

jboolean readToken(JNIEnv* env, const Parcel& parcel, jstring descriptor) {
    return parcel.enforceInterface(utf8Of(env, descriptor)) == OK;
}

void writeException(JNIEnv* env, Parcel& parcel, jint code, jint serviceError, jbyteArray message) {
    check(env, parcel.writeStatus(code == Status::EX_SERVICE_SPECIFIC
                                      ? Status::fromServiceSpecificError(serviceError, bytesOf(env, message))
                                      : Status::fromExceptionCode(code, bytesOf(env, message))));
}

void readException(JNIEnv* env, const Parcel& parcel) {
    // A generated proxy ignores the `false` from `transact`, and goes on to read the reply that it did not get.
    const Status status = parcel.dataSize() == 0 ? UNKNOWN_TRANSACTION : parcel.readStatus();
    if (check(env, status.transactionError()) && !status.isOk()) raiseFromService(env, status);
}

jlong newParcel(JNIEnv*, jclass) { return addressOf(new Parcel); }
void deleteParcel(JNIEnv*, jclass, jlong address) { delete objectAt<Parcel>(address); }

}  // namespace

void bindParcels(JNIEnv* env) {
    ClassBinder(env, "android/os/Native")
        .implement({{"newParcel", "()J", newParcel}, {"deleteParcel", "(J)V", deleteParcel}});

    const ClassBinder type(env, "android/os/NativeParcel");
    readableField = type.field("readable", "J");
    writableField = type.field("writable", "J");
    addressMethod = type.method("address", "(Z)J");
    type.implement({
        {"size", "()I", onParcel<size>},
        {"position", "()I", onParcel<position>},
        {"hasDescriptors", "()Z", onParcel<hasDescriptors>},
        {"setPosition", "(I)V", onParcel<setPosition>},
        {"setSize", "(I)V", onParcel<setSize>},
        {"reset", "()V", onParcel<reset>},
        {"appendFrom", "(JII)Z", onParcel<appendFrom>},
        {"marshall", "()[B", onParcel<marshall>},
        {"writeInt", "(I)V", onParcel<writeScalar<jint>>},
        {"writeLong", "(J)V", onParcel<writeScalar<jlong>>},
        {"writeString", "(Ljava/lang/String;)V", onParcel<writeString>},
        {"writeBytes", "(Ljava/lang/Object;II)V", onParcel<writeBytes>},
        {"writeBinder", "(Landroid/os/IBinder;)V", onParcel<writeBinder>},
        {"writeDescriptor", "(I)V", onParcel<writeDescriptor>},
        {"writeToken", "(Ljava/lang/String;)V", onParcel<writeToken>},
        {"writeException", "(II[B)V", onParcel<writeException>},
        {"readInt", "()I", onParcel<readScalar<jint>>},
        {"readLong", "()J", onParcel<readScalar<jlong>>},
        {"readString", "()Ljava/lang/String;", onParcel<readString>},
        {"readBytes", "(Ljava/lang/Object;I)V", onParcel<readBytes>},
        {"readBinder", "()Landroid/os/IBinder;", onParcel<readBinder>},
        {"readDescriptor", "()I", onParcel<readDescriptor>},
        {"readToken", "(Ljava/lang/String;)Z", onParcel<readToken>},
        {"readException", "()V", onParcel<readException>},
    });
}

}  // namespace binderpp::jni
