// What ParcelFileDescriptor needs and the JDK does not offer.

#include <binderpp/UniqueFd.h>

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "Jvm.h"

namespace binderpp::jni {

namespace {

jfieldID numberField = nullptr;

void raiseErrno(JNIEnv* env, const char* what) {
    const int error = errno;
    const std::string message = fmt::format("{}: {}", what, std::generic_category().message(error));
    check(env, Source::System, Status::fromStatusT(status_t{-error}, message));
}

jint getNumber(JNIEnv* env, jclass, jobject descriptor) { return env->GetIntField(descriptor, numberField); }
void setNumber(JNIEnv* env, jclass, jobject descriptor, jint fd) { env->SetIntField(descriptor, numberField, fd); }

/// `mode` has ParcelFileDescriptor's bits.
jint openFile(JNIEnv* env, jclass, jbyteArray name, jint mode) {
    constexpr jint kRead = 0x1000'0000;
    constexpr jint kWrite = 0x2000'0000;
    constexpr std::pair<jint, int> kOptions[] = {
        {0x0800'0000, O_CREAT}, {0x0400'0000, O_TRUNC}, {0x0200'0000, O_APPEND}};
    int flags = !(mode & kWrite) ? O_RDONLY : mode & kRead ? O_RDWR : O_WRONLY;
    for (const auto& [bit, flag] : kOptions) flags |= mode & bit ? flag : 0;

    const std::string path = bytesOf(env, name);
    const int fd = ::open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (fd < 0) raiseErrno(env, path.c_str());
    return fd;
}

jint duplicate(JNIEnv* env, jclass, jint fd) {
    Result<UniqueFd> copy = UniqueFd::duplicate(fd);
    return check(env, Source::System, copy.error()) ? copy->release() : -1;
}

void createPair(JNIEnv* env, jclass, jboolean sockets, jintArray result) {
    int ends[2] = {};
    const int outcome = sockets ? ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) : ::pipe2(ends, O_CLOEXEC);
    if (outcome != 0) return raiseErrno(env, "cannot create a pair of descriptors");
    env->SetIntArrayRegion(result, 0, 2, ends);
}

jlong sizeOf(JNIEnv*, jclass, jint fd) {
    struct stat file{};
    return ::fstat(fd, &file) == 0 && S_ISREG(file.st_mode) ? file.st_size : -1;
}

}  // namespace

void bindDescriptors(JNIEnv* env) {
    numberField = ClassBinder(env, "java/io/FileDescriptor").field("fd", "I");
    ClassBinder(env, "android/os/Native")
        .implement({
            {"getNumber", "(Ljava/io/FileDescriptor;)I", getNumber},
            {"setNumber", "(Ljava/io/FileDescriptor;I)V", setNumber},
            {"open", "([BI)I", openFile},
            {"duplicate", "(I)I", duplicate},
            {"createPair", "(Z[I)V", createPair},
            {"sizeOf", "(I)J", sizeOf},
        });
}

}  // namespace binderpp::jni
