#include "Jvm.h"

#include <binderpp/String16.h>

#include <pthread.h>
#include <array>

namespace binderpp::jni {

namespace {

constexpr jint kVersion = JNI_VERSION_10;

// Set while the library loads. Nothing here has a destructor, because pool threads outlive static objects.
JavaVM* vm = nullptr;
pthread_key_t attachedThreads;
jclass nativeClass = nullptr;
jmethodID adoptThread = nullptr;
jclass failures = nullptr;
std::array<jmethodID, 4> raisers{};  // In the order of Source.
jmethodID serviceRaiser = nullptr;

void bindFailures(JNIEnv* env) {
    const ClassBinder type(env, "android/os/Failures");
    failures = type.type();
    raisers = {type.staticMethod("raiseFromCall", "(I[B)V"), type.staticMethod("raiseFromParcel", "(I[B)V"),
               type.staticMethod("raiseFromSystem", "(I[B)V"), type.staticMethod("raiseIllegalState", "(I[B)V")};
    serviceRaiser = type.staticMethod("raiseFromService", "(II[B)V");
}

template <class... Codes>
void raise(JNIEnv* env, jmethodID raiser, const std::string& message, Codes... codes) {
    if (jbyteArray text = newBytes(env, message.data(), message.size())) {
        env->CallStaticVoidMethod(failures, raiser, static_cast<jint>(codes)..., text);
    }
}

}  // namespace

JNIEnv* currentEnv() {
    void* found = nullptr;
    if (vm->GetEnv(&found, kVersion) == JNI_OK) return static_cast<JNIEnv*>(found);

    char name[16] = "binder";
    ::pthread_getname_np(::pthread_self(), name, sizeof name);
    JavaVMAttachArgs arguments{kVersion, name, nullptr};
    if (vm->AttachCurrentThreadAsDaemon(&found, &arguments) != JNI_OK) return nullptr;
    ::pthread_setspecific(attachedThreads, found);
    auto* env = static_cast<JNIEnv*>(found);
    env->CallStaticVoidMethod(nativeClass, adoptThread);
    if (env->ExceptionCheck()) env->ExceptionDescribe();
    return env;
}

ClassBinder::ClassBinder(JNIEnv* env, const char* name) : env_(env) {
    if (jclass local = env->ExceptionCheck() ? nullptr : env->FindClass(name)) {
        type_ = static_cast<jclass>(env->NewGlobalRef(local));
        env->DeleteLocalRef(local);
    }
}

jfieldID ClassBinder::field(const char* name, const char* signature) const {
    return env_->ExceptionCheck() ? nullptr : env_->GetFieldID(type_, name, signature);
}

jmethodID ClassBinder::method(const char* name, const char* signature) const {
    return env_->ExceptionCheck() ? nullptr : env_->GetMethodID(type_, name, signature);
}

jmethodID ClassBinder::staticMethod(const char* name, const char* signature) const {
    return env_->ExceptionCheck() ? nullptr : env_->GetStaticMethodID(type_, name, signature);
}

void ClassBinder::implement(std::initializer_list<Native> natives) const {
    for (const Native& native : natives) {
        if (!env_->ExceptionCheck()) env_->RegisterNatives(type_, &native.method, 1);
    }
}

bool check(JNIEnv* env, Source source, const Status& status) {
    if (!status.isOk()) raise(env, raisers[static_cast<size_t>(source)], toString(status), status.transactionError());
    return status.isOk();
}

void raiseFromService(JNIEnv* env, const Status& status) {
    raise(env, serviceRaiser, status.exceptionMessage(), status.exceptionCode(), status.serviceSpecificErrorCode());
}

std::string bytesOf(JNIEnv* env, jbyteArray array) {
    const jsize size = env->GetArrayLength(array);
    std::string bytes(static_cast<size_t>(size), '\0');
    env->GetByteArrayRegion(array, 0, size, reinterpret_cast<jbyte*>(bytes.data()));
    return bytes;
}

jbyteArray newBytes(JNIEnv* env, const void* bytes, size_t size) {
    jbyteArray array = env->NewByteArray(static_cast<jsize>(size));
    if (array) env->SetByteArrayRegion(array, 0, static_cast<jsize>(size), static_cast<const jbyte*>(bytes));
    return array;
}

std::u16string utf16Of(JNIEnv* env, jstring text) {
    const jsize length = text ? env->GetStringLength(text) : 0;
    std::u16string units(static_cast<size_t>(length), u'\0');
    if (length > 0) env->GetStringRegion(text, 0, length, reinterpret_cast<jchar*>(units.data()));
    return units;
}

std::string utf8Of(JNIEnv* env, jstring text) { return toUtf8(utf16Of(env, text)).value_or(""); }

extern "C" JNIEXPORT jint JNI_OnLoad(JavaVM* loader, void* /*reserved*/) {
    vm = loader;
    if (::pthread_key_create(&attachedThreads, [](void*) { vm->DetachCurrentThread(); }) != 0) return JNI_ERR;
    JNIEnv* env = currentEnv();
    const ClassBinder native(env, "android/os/Native");
    nativeClass = native.type();
    adoptThread = native.staticMethod("adoptThread", "()V");
    for (const auto bind : {bindFailures, bindParcels, bindBinders, bindDescriptors, bindIdentity}) bind(env);
    return env->ExceptionCheck() ? JNI_ERR : kVersion;
}

}  // namespace binderpp::jni
