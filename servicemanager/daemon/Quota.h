#pragma once

#include <binderpp/Result.h>

#include <map>
#include <memory>
#include <string_view>

#include "daemon/Policy.h"

namespace binderpp::manager {

/// Counts what each process and each user has the manager hold. Not synchronised, nor are its tickets.
class Quota {
    using Account = std::pair<uid_t, pid_t>;
    static constexpr pid_t kWholeUser = -1;

    struct Refund {
        Account account;
        void operator()(Quota* quota) const {
            for (const Account& each : {account, Account(account.first, kWholeUser)}) {
                if (--quota->used_[each] == 0) quota->used_.erase(each);
            }
        }
    };

public:
    /// One unit, for as long as it lives.
    using Ticket = std::unique_ptr<Quota, Refund>;

    /// `what` is the word for the things counted in the policy's [limits].
    explicit Quota(std::string_view what) : what_(what) {}

    Result<Ticket> take(const Caller& caller, Limit limit) {
        const Account process(caller.uid, caller.pid);
        const Account user(caller.uid, kWholeUser);
        if (usedBy(process) >= limit.perProcess) return exhausted("process", limit.perProcess);
        if (usedBy(user) >= limit.perUser) return exhausted("user", limit.perUser);
        ++used_[process];
        ++used_[user];
        return Ticket(this, Refund{process});
    }

private:
    size_t usedBy(const Account& account) const {
        const auto found = used_.find(account);
        return found == used_.end() ? 0 : found->second;
    }

    Status exhausted(std::string_view holder, size_t limit) const {
        return Status::fromExceptionCode(
            Status::EX_ILLEGAL_STATE,
            fmt::format("one {0} may have {1} {2}: raise {2}_per_{0} under [limits] in the policy", holder, limit,
                        what_));
    }

    std::string_view what_;
    std::map<Account, size_t> used_;
};

}  // namespace binderpp::manager
