#pragma once

#include <binderpp/Deadline.h>
#include <binderpp/UniqueFd.h>
#include <binderpp/transport/kernel/Protocol.h>

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <atomic>
#include <span>
#include <string>

namespace binderpp::detail::kernel {

/// The open device and its receive area. Safe on any thread, but the driver answers each thread for itself.
class Device {
public:
    /// The area is never unmapped: parcels may read it until the process ends.
    Status open(const std::string& path, size_t limit) {
        if (limit == 0 || limit > kLargestArea) {
            return failure(BAD_VALUE, "a Binder driver takes a limit from 1 to {} bytes, not {}", kLargestArea, limit);
        }
        path_ = path;
        fd_.reset(::open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOCTTY));
        if (!fd_) return explainOpenError(errno);
        if (Status status = checkVersion(); !status.isOk()) return status;

        duplicate_.reset(::fcntl(fd(), F_DUPFD_CLOEXEC, 0));
        if (duplicate_) stopEvent_.reset(::eventfd(0, EFD_CLOEXEC));
        if (!stopEvent_) return explainOpenError(errno);

        void* area = ::mmap(nullptr, limit, PROT_READ, MAP_PRIVATE | MAP_NORESERVE, fd(), 0);
        if (area == MAP_FAILED) return systemFailure(errno, "cannot map the Binder driver's receive area");
        area_ = {static_cast<std::byte*>(area), limit};
        return OK;
    }

    const std::string& path() const { return path_; }
    int fd() const { return fd_.get(); }
    size_t limit() const { return area_.size(); }

    /// 0, or an errno value. It goes round `ioctl`, whose header defines macros such as CTRL and CSTART.
    int request(Request code, void* argument) const {
        return ::syscall(SYS_ioctl, fd(), static_cast<uint32_t>(code), argument) == 0 ? 0 : errno;
    }

    /// Makes the driver drop all that it knows of this thread, with any call that the thread makes or serves.
    void forgetThisThread() const {
        int32_t unused = 0;
        request(Request::ForgetThread, &unused);
    }

    /// From now on a read with nothing to give comes back empty, on every thread. Android's driver puts each such read
    /// in the kernel's log, so wait for a notice first.
    void stopBlocking() {
        blocks_ = false;
        ::fcntl(fd(), F_SETFL, O_NONBLOCK);
    }

    bool blocks() const { return blocks_; }

    /// Whether this thread had something to read by `limit`.
    bool awaitNotice(Clock::time_point limit) const { return awaitReadable(-1, limit); }

    /// Waits until this thread has something to read, or `stop` is called.
    void awaitWork() const { awaitReadable(stopEvent_.get(), kNever); }

    /// Soon makes each thread's current or next read return, which the driver does whenever a descriptor for it closes.
    /// To replace one that is kept for the purpose works even when the process is out of descriptors.
    void interruptReads() const { ::dup3(fd(), duplicate_.get(), O_CLOEXEC); }

    void stop() {
        if (stopped_.exchange(true)) return;
        interruptReads();
        ::eventfd_write(stopEvent_.get(), 1);
    }

    bool isStopped() const { return stopped_; }

    /// A child's copies of the descriptors would hide its parent's death. It does not inherit the area, so zeros take
    /// its place under the parcels that still point there.
    void closeInChild() {
        for (UniqueFd* descriptor : {&fd_, &duplicate_, &stopEvent_}) descriptor->reset();
        static_cast<void>(::mmap(area_.data(), limit(), PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0));
    }

private:
    Status explainOpenError(int error) const {
        if (error == ENOENT || error == ENODEV || error == ENXIO) {
            return failure(NO_INIT,
                           "there is no Binder driver behind {}: load it with `modprobe binderpp`, or set "
                           "BINDERPP_CONTEXT to a directory to do without one",
                           path_);
        }
        if (error == EACCES || error == EPERM) {
            return failure(PERMISSION_DENIED,
                           "user {} may not open {}: give it read and write access, as the driver's udev rule does",
                           ::geteuid(), path_);
        }
        return systemFailure(error, fmt::format("cannot open {}", path_));
    }

    Status checkVersion() const {
        int32_t version = 0;
        if (request(Request::GetVersion, &version) != 0) {
            return failure(NO_INIT, "{} is not a Binder device: name one, such as /dev/binderpp, or a directory",
                           path_);
        }
        if (version == kProtocolVersion) return OK;
        return failure(NO_INIT, "the driver behind {} speaks Binder's protocol {}: use one that speaks {}", path_,
                       version, kProtocolVersion);
    }

    bool awaitReadable(int other, Clock::time_point limit) const {
        pollfd watched[] = {{fd(), POLLIN, 0}, {other, POLLIN, 0}};
        for (;;) {
            const auto left = std::chrono::nanoseconds(
                std::clamp<Clock::duration>(limit - Clock::now(), Clock::duration::zero(), std::chrono::hours(24)));
            const timespec span{static_cast<time_t>(left.count() / std::nano::den),
                                static_cast<long>(left.count() % std::nano::den)};
            const int ready = ::ppoll(watched, std::size(watched), limit == kNever ? nullptr : &span, nullptr);
            if (ready > 0) return true;
            if (Clock::now() >= limit) return false;
        }
    }

    std::string path_;
    UniqueFd fd_;
    UniqueFd duplicate_;
    UniqueFd stopEvent_;
    std::span<std::byte> area_;
    std::atomic<bool> blocks_ = true;
    std::atomic<bool> stopped_ = false;
};

}  // namespace binderpp::detail::kernel
