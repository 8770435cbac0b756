// The process, its pool and the caller's identity.

#include <binderpp/IPCThreadState.h>

#include "Jvm.h"

namespace binderpp::jni {

namespace {

jint getCallingPid(JNIEnv*, jclass) { return IPCThreadState::self()->getCallingPid(); }
jint getCallingUid(JNIEnv*, jclass) { return static_cast<jint>(IPCThreadState::self()->getCallingUid()); }
jlong clearCallingIdentity(JNIEnv*, jclass) { return IPCThreadState::self()->clearCallingIdentity(); }
void restoreCallingIdentity(JNIEnv*, jclass, jlong token) { IPCThreadState::self()->restoreCallingIdentity(token); }

/// Null if no manager runs. If the context cannot be used at all, an exception is pending too.
sp<IBinder> findManager(JNIEnv* env) {
    Result<sp<IBinder>> manager = ProcessState::self()->findContextObject();
    if (manager.error() != NAME_NOT_FOUND) check(env, Source::State, manager.error());
    return std::move(manager).value_or(nullptr);
}

}  // namespace

void bindIdentity(JNIEnv* env) {
    ClassBinder(env, "android/os/Native")
        .implement({
            {"getCallingPid", "()I", getCallingPid},
            {"getCallingUid", "()I", getCallingUid},
            {"clearCallingIdentity", "()J", clearCallingIdentity},
            {"restoreCallingIdentity", "(J)V", restoreCallingIdentity},
        });
}

// The JVM finds these by name. BinderInternal's initializer waits for this library, which so cannot wait for it.
extern "C" {

JNIEXPORT jobject Java_com_android_internal_os_BinderInternal_getContextObject(JNIEnv* env, jclass) {
    return toJava(env, findManager(env));
}

JNIEXPORT void Java_com_android_internal_os_BinderInternal_joinThreadPool(JNIEnv* env, jclass) {
    findManager(env);
    if (!env->ExceptionCheck()) IPCThreadState::self()->joinThreadPool();
}

JNIEXPORT void Java_com_android_internal_os_BinderInternal_setMaxThreads(JNIEnv*, jclass, jint count) {
    ProcessState::self()->setThreadPoolMaxThreadCount(static_cast<size_t>(std::max(count, 0)));
}
}

}  // namespace binderpp::jni
