#pragma once

#include <sys/types.h>
#include <optional>
#include <vector>

namespace binderpp::manager {

/// The process that made a request. For one thread at a time.
class Caller {
public:
    Caller(pid_t process, uid_t user) : pid(process), uid(user) {}

    bool isSameProcess(const Caller& other) const { return pid == other.pid && uid == other.uid; }

    /// The process's real and supplementary groups, read from /proc at first need. None if they cannot be read.
    const std::vector<gid_t>& groups() const;

    pid_t pid;
    uid_t uid;

private:
    mutable std::optional<std::vector<gid_t>> groups_;
};

}  // namespace binderpp::manager
