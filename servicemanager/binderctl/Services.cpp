// The commands that look at the registry: list, ping, wait and watch.

#include <binderpp/DeathLink.h>
#include <binderpp/IServiceManager.h>
#include <binderpp/ShellCommand.h>
#include <binderpp/detail/manager/ManagerFinder.h>
#include <binderpp/registry/IEvents.h>

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include "binderctl/Commands.h"
#include "binderctl/Output.h"

namespace binderctl {

namespace {

using detail::Clock;

/// Each name, with the pid of the process that registered it or 0.
std::map<std::string, pid_t> registered() {
    std::map<std::string, pid_t> services;
    const auto infos = defaultServiceManager()->getServiceDebugInfo();
    if (infos.error() == UNKNOWN_TRANSACTION) {
        for (const std::string& name : must(defaultServiceManager()->listServices())) services[name] = 0;
    } else {
        for (const auto& info : must(infos)) services[info.name] = info.pid;
    }
    return services;
}

std::string pidOr(pid_t pid, const char* unknown) { return pid > 0 ? std::to_string(pid) : unknown; }

struct Row {
    std::string name;
    pid_t pid = 0;
    std::string interface{};
    Status status = TIMED_OUT;
};

void probe(Row& row) {
    const Result<sp<IBinder>> service = defaultServiceManager()->findService(row.name);
    row.status = service ? (*service)->transactWithStatus(IBinder::PING_TRANSACTION, Parcel()) : service.error();
    if (!row.status.isOk()) return;
    row.interface = (*service)->getInterfaceDescriptor().substr(0, 200);
    if (row.pid == 0) row.pid = (*service)->getDebugPid().value_or(0);
}

/// Many at once, so that hung services cost one timeout between them.
void probeAll(std::vector<Row>& rows, std::chrono::duration<double> timeout) {
    constexpr size_t kThreads = 32;
    constexpr int kHopeless = 16;  // A process that left this many calls unanswered has no thread left for more.
    std::mutex mutex;
    std::map<pid_t, int> timeouts;
    size_t next = 0;
    const auto work = [&] {
        for (std::unique_lock lock(mutex); next < rows.size();) {
            Row& row = rows[next++];
            if (row.pid != 0 && timeouts[row.pid] >= kHopeless) continue;
            lock.unlock();
            const Deadline deadline(timeout);
            probe(row);
            lock.lock();
            if (row.status == TIMED_OUT) ++timeouts[row.pid];
        }
    };
    std::vector<std::jthread> threads(std::min(kThreads, rows.size()));
    for (std::jthread& thread : threads) thread = std::jthread(work);
}

std::string answers(const Row& row) {
    if (row.status.isOk()) return "yes";
    if (row.status.exceptionCode() == Status::EX_SECURITY) return "unknown: you may not find it";
    return row.status == TIMED_OUT ? "no: timed out" : fmt::format("no: {}", row.status.transactionError());
}

std::string asTable(const std::vector<Row>& rows) {
    std::vector<std::array<std::string, 4>> lines{{"NAME", "INTERFACE", "PID", "ANSWERS"}};
    for (const Row& row : rows) {
        lines.push_back({safeLine(row.name), row.interface.empty() ? "-" : safeLine(row.interface), pidOr(row.pid, "-"),
                         answers(row)});
    }
    std::array<size_t, 3> widths{};
    for (const auto& line : lines) {
        for (size_t i = 0; i < widths.size(); ++i) widths[i] = std::max(widths[i], line[i].size());
    }
    std::string table;
    for (const auto& line : lines) {
        table += fmt::format("{:{}}  {:{}}  {:>{}}  {}\n", line[0], widths[0], line[1], widths[1], line[2], widths[2],
                             line[3]);
    }
    return table;
}

std::string asJson(const Row& row) {
    return fmt::format(R"({{"name":{},"interface":{},"pid":{},"answers":{},"error":{}}})", jsonString(row.name),
                       row.interface.empty() ? "null" : jsonString(row.interface), pidOr(row.pid, "null"),
                       row.status.isOk(), row.status.isOk() ? "null" : jsonString(toString(row.status)));
}

enum class Change { Added, Removed, Lost };

/// Hands the manager's events from the pool to the thread that prints them.
class Watcher final : public registry::BnWatcher {
public:
    struct Event {
        Change kind;
        std::string name{};
        pid_t pid = 0;
    };

    Result<void> onAdded(const std::string& name, int32_t pid) override { return post({Change::Added, name, pid}); }
    Result<void> onRemoved(const std::string& name) override { return post({Change::Removed, name}); }
    Result<void> onEventsLost() override { return post({Change::Lost}); }

    /// Lost, if nothing comes by `end`.
    Event next(Clock::time_point end) {
        std::unique_lock lock(mutex_);
        if (!posted_.wait_until(lock, end, [this] { return !events_.empty(); })) return {Change::Lost};
        Event event = std::move(events_.front());
        events_.pop_front();
        return event;
    }

    Result<void> post(Event event) {
        constexpr size_t kBacklog = 100'000;  // Whoever reads our output may have stopped.
        const std::lock_guard lock(mutex_);
        if (events_.size() >= kBacklog) events_.assign(1, {Change::Lost});
        events_.push_back(std::move(event));
        posted_.notify_one();
        return OK;
    }

private:
    std::mutex mutex_;
    std::condition_variable posted_;
    std::deque<Event> events_;
};

/// What `watch` has printed so far.
class WatchLog {
public:
    explicit WatchLog(bool json) : json_(json) {}

    void added(const std::string& name, pid_t pid) {
        known_[name] = pid;
        print(json_ ? fmt::format(R"({{"event":"added","name":{},"pid":{}}})", jsonString(name), pidOr(pid, "null")) +
                          '\n'
                    : fmt::format("+ {} (pid {})\n", safeLine(name), pidOr(pid, "unknown")));
    }

    void removed(const std::string& name) {
        if (known_.erase(name) == 0) return;
        print(json_ ? fmt::format(R"({{"event":"removed","name":{}}})", jsonString(name)) + '\n'
                    : fmt::format("- {}\n", safeLine(name)));
    }

    void reconcile(const std::map<std::string, pid_t>& now) {
        for (const auto& entry : std::map(known_)) {
            if (!now.contains(entry.first)) removed(entry.first);
        }
        for (const auto& [name, pid] : now) {
            if (!knows(name, pid)) added(name, pid);
        }
    }

    bool knows(const std::string& name, pid_t pid) const { return known_.contains(name) && known_.at(name) == pid; }

private:
    const bool json_;
    std::map<std::string, pid_t> known_;
};

/// Follows one run of the manager, until it ends or `end` comes. Android's sends no events, and is asked each second.
void follow(const sp<IBinder>& manager, WatchLog& log, Clock::time_point end) {
    constexpr std::chrono::seconds kAnswerTime{5};
    const auto watcher = sp<Watcher>::make();
    const DeathLink link = onDeath(manager, [watcher] { static_cast<void>(watcher->post({Change::Lost})); });
    const bool notified = [&] {
        const Deadline deadline(kAnswerTime);
        const auto events = interface_cast<registry::IEvents>(manager->getExtension().value_or(nullptr));
        return events && events->watch(watcher);
    }();

    for (Watcher::Event event{Change::Lost}; manager->isBinderAlive();) {
        if (event.kind == Change::Added && !log.knows(event.name, event.pid)) log.added(event.name, event.pid);
        if (event.kind == Change::Removed) log.removed(event.name);
        if (const Deadline deadline(kAnswerTime); event.kind == Change::Lost) log.reconcile(registered());
        if (Clock::now() >= end) return;
        event = watcher->next(notified ? end : std::min(end, Clock::now() + std::chrono::seconds(1)));
    }
    log.reconcile({});
}

}  // namespace

void openContext() {
    constexpr size_t kLargestEverywhere = size_t{4} << 20;  // For a long list, or a large result.
    must(ProcessState::self()->setMaxTransactionSize(kLargestEverywhere));
}

sp<IBinder> findService(const std::string& name) {
    // A manager that was started just now gets the time that any client gives it.
    Result<sp<IBinder>> service = defaultServiceManager()->findService(name);
    if (service.error() != NAME_NOT_FOUND) return must(service);
    const Result<std::vector<std::string>> names = defaultServiceManager()->listServices();
    if (names.error().transactionError() != OK) must(names);
    service = defaultServiceManager()->findService(name);
    if (service.error() != NAME_NOT_FOUND) return must(service);
    throw Failure("no service is registered as '{}'{}: see `binderctl list`", name,
                  names ? suggestion(name, *names) : "");
}

Result<int32_t> runShellCommand(const sp<IBinder>& service, int in, int out, int err,
                                const std::vector<std::string>& args) {
    return shellCommand(service, in, out, err, args);
}

Result<std::string> describeManager() {
    return ProcessState::self()
        ->findContextObject()
        .and_then(detail::ManagerProxy::open)
        .transform([](const auto& manager) {
            return fmt::format("pid {}, speaks Android {}{}",
                               pidOr(manager->binder->getDebugPid().value_or(0), "unknown"), manager->dialect.name,
                               manager->partition == detail::Partition::Vendor ? " (vendor)" : "");
        });
}

int list(const Request& request) {
    openContext();
    std::vector<Row> rows;
    if (const Deadline deadline(request.timeout); true) {
        for (const auto& [name, pid] : registered()) rows.push_back({name, pid});
    }
    if (!request.namesOnly) probeAll(rows, request.timeout);

    std::vector<std::string> items;
    if (request.json) {
        for (const Row& row : rows) items.push_back(request.namesOnly ? jsonString(row.name) : asJson(row));
        print(jsonArray(items) + '\n');
    } else if (request.namesOnly) {
        for (const Row& row : rows) print(safeLine(row.name) + '\n');
    } else {
        print(asTable(rows));
    }
    return EXIT_SUCCESS;
}

int ping(const Request& request) {
    openContext();
    const Deadline deadline(request.timeout);
    const std::string& name = request.operands[0];
    const sp<IBinder> service = findService(name);
    const Clock::time_point start = Clock::now();
    must(service->transactWithStatus(IBinder::PING_TRANSACTION, Parcel()));
    const double microseconds = std::chrono::duration<double, std::micro>(Clock::now() - start).count();
    print(request.json ? fmt::format(R"({{"name":{},"microseconds":{:.0f}}})", jsonString(name), microseconds) + '\n'
                       : fmt::format("{} answered in {:.0f} µs\n", safeLine(name), microseconds));
    return EXIT_SUCCESS;
}

int wait(const Request& request) {
    openContext();
    const Clock::time_point end = detail::fromNow(request.timeout);
    for (const std::string& name : request.operands) {
        must(defaultServiceManager()->waitForService(name, end - Clock::now()));
    }
    return EXIT_SUCCESS;
}

int watch(const Request& request) {
    openContext();
    const Clock::time_point end = detail::fromNow(request.timeout);
    WatchLog log(request.json);
    if (const Deadline deadline(std::chrono::seconds(5)); true) findService(std::string(detail::kManagerName));
    for (detail::Backoff backoff;; backoff.sleep(end)) {
        const sp<IBinder> manager = ProcessState::self()->findContextObject().value_or(nullptr);
        try {
            if (manager) follow(manager, log, end);
        } catch (const Failure&) {
            if (manager->isBinderAlive()) throw;
        }
        if (Clock::now() >= end) return EXIT_SUCCESS;
    }
}

}  // namespace binderctl
