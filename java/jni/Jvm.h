#pragma once

// What the parts of the native library share.

#include <binderpp/IBinder.h>
#include <binderpp/Status.h>

#include <jni.h>
#include <initializer_list>
#include <string>

namespace binderpp::jni {

/// This thread's environment. A pool thread joins the JVM as a daemon at first need, and leaves it when it ends. Null
/// once the JVM has ended.
JNIEnv* currentEnv();

/// Binds one Java class while the library loads. After a failure it does nothing, and leaves the exception pending.
class ClassBinder {
public:
    struct Native {
        template <class Function>
        Native(const char* name, const char* signature, Function* function)
            : method{const_cast<char*>(name), const_cast<char*>(signature), reinterpret_cast<void*>(function)} {}
        JNINativeMethod method;
    };

    ClassBinder(JNIEnv* env, const char* name);

    /// A global reference that is never dropped.
    jclass type() const { return type_; }
    jfieldID field(const char* name, const char* signature) const;
    jmethodID method(const char* name, const char* signature) const;
    jmethodID staticMethod(const char* name, const char* signature) const;
    void implement(std::initializer_list<Native> natives) const;

private:
    JNIEnv* env_;
    jclass type_ = nullptr;
};

void bindParcels(JNIEnv* env);
void bindBinders(JNIEnv* env);
void bindDescriptors(JNIEnv* env);
void bindIdentity(JNIEnv* env);

/// Where a failure arose, which decides the class of its exception: see Failures.java.
enum class Source { Call, Parcel, System, State };

/// True for success. Otherwise it leaves an exception pending.
bool check(JNIEnv* env, Source source, const Status& status);

/// The same for the status that opens a reply.
void raiseFromService(JNIEnv* env, const Status& status);

/// The one Java object for `binder`, as a local reference. Null for null, or with an exception pending.
jobject toJava(JNIEnv* env, const sp<IBinder>& binder);

/// The C++ half of a Binder or a BinderProxy. Null for null.
sp<IBinder> fromJava(JNIEnv* env, jobject binder);

std::string bytesOf(JNIEnv* env, jbyteArray array);
jbyteArray newBytes(JNIEnv* env, const void* bytes, size_t size);

/// Empty for null, and for text that is not Unicode.
std::string utf8Of(JNIEnv* env, jstring text);
std::u16string utf16Of(JNIEnv* env, jstring text);

template <class T>
jlong addressOf(T* pointer) {
    return static_cast<jlong>(reinterpret_cast<uintptr_t>(pointer));
}

template <class T>
T* objectAt(jlong address) {
    return reinterpret_cast<T*>(static_cast<uintptr_t>(address));
}

}  // namespace binderpp::jni
