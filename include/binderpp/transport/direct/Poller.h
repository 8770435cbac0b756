#pragma once

#include <binderpp/Result.h>
#include <binderpp/UniqueFd.h>

#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <array>
#include <chrono>
#include <span>

namespace binderpp::detail::direct {

/// The descriptors on which the transport's threads sleep.
///
/// Every link is in two epoll sets, both exclusive: first the pool's, then the housekeeper's. The kernel wakes the
/// first set that has a sleeper. So an idle pool thread hears of a call directly, and the housekeeper watches the links
/// only while there is none, at no cost in system calls. Whichever thread wakes reads the link: nothing depends on
/// which.
class Poller {
public:
    /// What an event is about: one of these, or the id of a link.
    enum Source : uint64_t { kWork, kTick, kListener, kRoom, kFirstLink };

    static constexpr std::chrono::milliseconds kTickTime{100};
    using Events = std::array<epoll_event, 16>;

    Status open() {
        const auto opened = [](UniqueFd& slot, int fd) { return slot.reset(fd), fd >= 0; };
        if (opened(pool_, ::epoll_create1(EPOLL_CLOEXEC)) && opened(housekeeper_, ::epoll_create1(EPOLL_CLOEXEC)) &&
            opened(room_, ::epoll_create1(EPOLL_CLOEXEC)) && opened(work_, ::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) &&
            opened(timer_, ::timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK)) &&
            add(pool_, work_.get(), EPOLLIN | EPOLLET, kWork) &&
            add(housekeeper_, timer_.get(), EPOLLIN | EPOLLET, kTick) &&
            add(housekeeper_, room_.get(), EPOLLIN, kRoom)) {
            return OK;
        }
        return systemFailure(errno, "cannot open the direct transport");
    }

    /// In a forked child. The epoll sets are still the parent's too, so nothing may be removed from them.
    void close() {
        for (UniqueFd* fd : {&pool_, &housekeeper_, &room_, &work_, &timer_}) fd->reset();
    }

    bool watchLink(int socket, uint64_t id) {
        return add(pool_, socket, kLinkEvents, id) && add(housekeeper_, socket, kLinkEvents, id);
    }
    void unwatchLink(int socket) {
        remove(pool_, socket);
        remove(housekeeper_, socket);
    }

    /// Has the housekeeper read a link that its reader left unfinished.
    void revisitLink(int socket, uint64_t id) {
        remove(housekeeper_, socket);
        add(housekeeper_, socket, kLinkEvents, id);
    }

    /// Also reports the listener again if connections are waiting.
    bool watchListener(int socket) {
        remove(housekeeper_, socket);
        return add(housekeeper_, socket, EPOLLIN | EPOLLET, kListener);
    }

    /// Reports the link, among the events of `linksWithRoom`, each time that its peer reads.
    bool watchForRoom(int socket, uint64_t id) { return add(room_, socket, EPOLLOUT | EPOLLET, id); }
    void unwatchForRoom(int socket) { remove(room_, socket); }

    std::span<epoll_event> waitAsPoolThread(Events& events, bool block) { return wait(pool_, events, block); }
    std::span<epoll_event> waitAsHousekeeper(Events& events) { return wait(housekeeper_, events, true); }
    std::span<epoll_event> linksWithRoom(Events& events) { return wait(room_, events, false); }

    /// Wakes one pool thread, and makes `workDescriptor` readable until `clearWork`.
    void signalWork() { ::eventfd_write(work_.get(), 1); }
    void clearWork() {
        eventfd_t count = 0;
        ::eventfd_read(work_.get(), &count);
    }
    int workDescriptor() const { return work_.get(); }

    /// Asks for one kTick. The timer runs only while there are chores, so an idle process never wakes.
    void requestTick() {
        if (std::exchange(ticking_, true)) return;
        itimerspec when{};
        when.it_value.tv_nsec = std::chrono::nanoseconds(kTickTime).count();
        ::timerfd_settime(timer_.get(), 0, &when, nullptr);
    }
    void tickArrived() { ticking_ = false; }

private:
    static constexpr uint32_t kLinkEvents = EPOLLIN | EPOLLET | EPOLLEXCLUSIVE;

    static bool add(const UniqueFd& set, int fd, uint32_t events, uint64_t source) {
        epoll_event event{events, {.u64 = source}};
        return ::epoll_ctl(set.get(), EPOLL_CTL_ADD, fd, &event) == 0;
    }

    static void remove(const UniqueFd& set, int fd) { ::epoll_ctl(set.get(), EPOLL_CTL_DEL, fd, nullptr); }

    static std::span<epoll_event> wait(const UniqueFd& set, Events& events, bool block) {
        const int count = ::epoll_wait(set.get(), events.data(), static_cast<int>(events.size()), block ? -1 : 0);
        return {events.data(), static_cast<size_t>(std::max(count, 0))};
    }

    UniqueFd pool_;
    UniqueFd housekeeper_;
    UniqueFd room_;
    UniqueFd work_;
    UniqueFd timer_;
    bool ticking_ = false;  // Guarded by Core's lock. The waits need none.
};

}  // namespace binderpp::detail::direct
