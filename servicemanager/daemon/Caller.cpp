#include "daemon/Caller.h"

#include <fstream>
#include <sstream>
#include <string>

namespace binderpp::manager {

namespace {

// The process may have changed since it called, or be another with the same pid. So it must still be the caller's
// user, and its effective group does not count: to run a set-group-ID program would be enough to gain that.
std::vector<gid_t> readGroups(pid_t pid, uid_t uid) {
    std::ifstream status("/proc/" + std::to_string(pid) + "/status");
    std::vector<gid_t> groups;
    bool sameUser = false;
    for (std::string line; std::getline(status, line);) {
        std::istringstream words(line);
        std::string key;
        words >> key;
        id_t id = 0;
        if (id_t effective = 0; key == "Uid:") sameUser = words >> id >> effective && id == uid && effective == uid;
        if (key == "Gid:" && words >> id) groups.push_back(id);
        while (key == "Groups:" && words >> id) groups.push_back(id);
    }
    if (!sameUser) groups.clear();
    return groups;
}

}  // namespace

const std::vector<gid_t>& Caller::groups() const {
    if (!groups_) groups_ = readGroups(pid, uid);
    return *groups_;
}

}  // namespace binderpp::manager
