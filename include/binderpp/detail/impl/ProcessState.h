#pragma once

#include <binderpp/ProcessState.h>
#include <binderpp/detail/Connection.h>
#include <binderpp/detail/OpenTransport.h>
#include <binderpp/detail/Precompiled.h>

#include <pthread.h>
#include <cstdlib>

namespace binderpp {

namespace detail {

extern "C" {
BINDERPP_DETAIL_ANCHOR std::atomic<ProcessState*> binderpp_anchor_process{nullptr};
BINDERPP_DETAIL_ANCHOR pthread_once_t binderpp_anchor_process_once = PTHREAD_ONCE_INIT;
}

inline constexpr std::chrono::seconds kExitGrace{1};
inline constexpr std::chrono::microseconds kMaxSpinLimit{1'000'000};

template <class T>
T orLog(Result<T> result) {
    if (!result) log(LogLevel::Error, "{}", result.error());
    return std::move(result).value_or(nullptr);
}

}  // namespace detail

BINDERPP_DETAIL_INLINE ProcessState::ProcessState() {
    const char* text = ::secure_getenv("BINDERPP_SPIN_US");
    if (!text || !*text) return;
    char* end = nullptr;
    const long microseconds = std::strtol(text, &end, 10);
    if (*end == '\0' && microseconds >= 0) {
        setSpinLimit(std::chrono::microseconds(microseconds));
    } else {
        detail::log(LogLevel::Warning, "BINDERPP_SPIN_US={} is ignored: give a number of microseconds, such as 0",
                    text);
    }
}

BINDERPP_DETAIL_INLINE ProcessState::~ProcessState() = default;

BINDERPP_DETAIL_INLINE ProcessState& ProcessState::instance() {
    ::pthread_once(&detail::binderpp_anchor_process_once, [] {
        detail::binderpp_anchor_process = new ProcessState;  // Its first reference is never dropped.
        detail::binderpp_anchor_context_object = [] { return instance().findContextObject().value_or(nullptr); };
        ::pthread_atfork([] { instance().beforeFork(); }, [] { instance().afterFork(false); },
                         [] { instance().afterFork(true); });
        std::atexit([] { instance().finish(); });
    });
    return *detail::binderpp_anchor_process;
}

BINDERPP_DETAIL_INLINE sp<ProcessState> ProcessState::self() { return detail::shareImmortal(instance()); }

BINDERPP_DETAIL_INLINE sp<ProcessState> ProcessState::initWithDriver(const std::string& path) {
    ProcessState& process = instance();
    Context context = Context::at(path);
    const std::lock_guard lock(process.mutex_);
    if (process.connection_ && process.context_->path != context.path) {
        detail::log(LogLevel::Error, "cannot use the context {}: this process uses {} already", context.path,
                    process.context_->path);
        return nullptr;
    }
    process.context_ = std::move(context);
    return self();
}

BINDERPP_DETAIL_INLINE Context ProcessState::getContext() {
    const std::lock_guard lock(mutex_);
    return context_ ? *context_ : Context::byDefault();
}

BINDERPP_DETAIL_INLINE Result<sp<IBinder>> ProcessState::findContextObject() {
    return connect().and_then([](detail::Connection* open) { return open->transport().contextObject(); });
}

BINDERPP_DETAIL_INLINE sp<IBinder> ProcessState::getContextObject() { return detail::orLog(findContextObject()); }

BINDERPP_DETAIL_INLINE Result<void> ProcessState::becomeContextManager(const sp<BBinder>& object) {
    if (!object) return UNEXPECTED_NULL;
    return connect().and_then([&](detail::Connection* open) { return open->transport().becomeContextManager(object); });
}

BINDERPP_DETAIL_INLINE void ProcessState::startThreadPool() {
    if (detail::Connection* open = detail::orLog(connect())) open->pool().start();
}

BINDERPP_DETAIL_INLINE bool ProcessState::isThreadPoolStarted() {
    detail::Connection* open = connection_;
    return open && open->pool().isStarted();
}

BINDERPP_DETAIL_INLINE void ProcessState::setThreadPoolMaxThreadCount(size_t count) {
    const std::lock_guard lock(mutex_);
    maxThreads_ = count;
    if (detail::Connection* open = connection_) applySettings(*open);
}

BINDERPP_DETAIL_INLINE void ProcessState::setSpinLimit(std::chrono::microseconds limit) {
    const std::lock_guard lock(mutex_);
    spinLimit_ = std::clamp(limit, limit.zero(), detail::kMaxSpinLimit);
    if (detail::Connection* open = connection_) applySettings(*open);
}

BINDERPP_DETAIL_INLINE void ProcessState::giveThreadPoolName() {
    if (detail::Connection* open = detail::orLog(connect())) open->pool().nameThisThread();
}

BINDERPP_DETAIL_INLINE void ProcessState::stopServing() {
    if (detail::Connection* open = detail::orLog(connect())) open->pool().stop();
}

BINDERPP_DETAIL_INLINE Result<void> ProcessState::setMaxTransactionSize(size_t bytes) {
    const std::lock_guard lock(mutex_);
    if (connection_) {
        return detail::failure(INVALID_OPERATION, "the limit is fixed: set it before the process first uses Binder");
    }
    return openContext(bytes).error();
}

BINDERPP_DETAIL_INLINE size_t ProcessState::getMaxTransactionSize() {
    const std::lock_guard lock(mutex_);
    return limit_;
}

BINDERPP_DETAIL_INLINE Result<detail::Connection*> ProcessState::connect() {
    if (detail::Connection* ready = connection_) return ready;
    const std::lock_guard lock(mutex_);
    return connection_ ? connection_.load() : openContext(limit_);
}

BINDERPP_DETAIL_INLINE Result<detail::Connection*> ProcessState::openContext(size_t limit) {
    Context context = context_ ? *context_ : Context::byDefault();
    auto connection = std::make_unique<detail::Connection>();
    Result<std::unique_ptr<detail::Transport>> transport = detail::openTransport(context, limit, *connection);
    if (!transport) return transport.error();
    connection->attach(*std::move(transport));
    applySettings(*connection);
    context_ = std::move(context);
    limit_ = limit;
    return connection_ = connections_.emplace_back(std::move(connection)).get();
}

BINDERPP_DETAIL_INLINE void ProcessState::applySettings(detail::Connection& connection) const {
    connection.pool().setSingleThreaded(maxThreads_ == 0 || polls_);
    connection.transport().setMaxThreads(maxThreads_);
    connection.transport().setSpinLimit(spinLimit_);
}

BINDERPP_DETAIL_INLINE Result<int> ProcessState::setupPolling() {
    const Result<detail::Connection*> open = connect();
    if (!open) return open.error();
    const std::lock_guard lock(mutex_);
    polls_ = true;
    applySettings(**open);
    return (*open)->transport().setupPolling();
}

BINDERPP_DETAIL_INLINE void ProcessState::beforeFork() {
    mutex_.lock();
    if (detail::Connection* open = connection_) open->transport().beforeFork();
}

BINDERPP_DETAIL_INLINE void ProcessState::afterFork(bool inChild) {
    if (detail::Connection* open = connection_) {
        open->transport().afterFork(inChild);
        if (inChild) open->abandon();
    }
    if (inChild) {
        connection_ = nullptr;
        polls_ = false;
        detail::binderpp_anchor_thread = {};
    }
    mutex_.unlock();
}

BINDERPP_DETAIL_INLINE void ProcessState::finish() {
    if (detail::Connection* open = connection_) {
        open->pool().stopForExit(detail::fromNow(detail::kExitGrace));
        open->transport().finish(detail::fromNow(detail::kExitGrace));
    }
}

}  // namespace binderpp
