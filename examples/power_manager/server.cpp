// A service that BinderService publishes, and that cleans up after clients which die.

#include <binderpp/binderpp.h>

#include <map>
#include <mutex>

#include "IPowerManager.h"

using namespace binderpp;

class PowerManager : public power::BnPowerManager, public BinderService<PowerManager>, public IBinder::DeathRecipient {
public:
    static const char* getServiceName() { return "power"; }

    Result<void> acquireWakeLock(const sp<IBinder>& token, const std::string& tag) override {
        const std::lock_guard lock(mutex_);
        if (locks_.contains(token)) return Status::fromExceptionCode(Status::EX_ILLEGAL_STATE, "the lock is held");
        const status_t linked = token->linkToDeath(sp<PowerManager>::fromExisting(this));
        if (linked == OK) locks_[token] = tag;
        return linked;
    }

    Result<void> releaseWakeLock(const sp<IBinder>& token) override {
        const std::lock_guard lock(mutex_);
        if (locks_.erase(token) == 0)
            return Status::fromExceptionCode(Status::EX_ILLEGAL_STATE, "the lock is not held");
        return token->unlinkToDeath(sp<PowerManager>::fromExisting(this));
    }

    Result<std::vector<std::string>> getWakeLocks() override {
        const std::lock_guard lock(mutex_);
        std::vector<std::string> tags;
        tags.reserve(locks_.size());
        for (const auto& [token, tag] : locks_) tags.push_back(tag);
        return tags;
    }

    /// Answers `binderctl dump power`.
    status_t dump(int fd, const std::vector<std::string>& /*args*/) override {
        for (const std::string& tag : getWakeLocks().value_or({})) ::dprintf(fd, "awake for %s\n", tag.c_str());
        return OK;
    }

private:
    void binderDied(const wp<IBinder>& token) override {
        const std::lock_guard lock(mutex_);
        locks_.erase(token.promote());
    }

    std::mutex mutex_;  // Calls arrive on several threads at once.
    std::map<sp<IBinder>, std::string> locks_;
};

int main() {
    const Result<void> served = PowerManager::publishAndJoinThreadPool();
    if (!served) fmt::print(stderr, "{}\n", served.error());
    return served ? 0 : 1;
}
