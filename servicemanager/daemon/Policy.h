#pragma once

#include <binderpp/Result.h>

#include <array>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/Caller.h"

namespace binderpp::manager {

enum class Action { Add, Find, List };
inline constexpr std::array<std::string_view, 3> kActionNames = {"add", "find", "list"};

inline constexpr std::string_view kNameRule = "a name has 1 to 127 characters from A-Z a-z 0-9 _ - . /";
bool isValidName(std::string_view name);

/// Those whom a rule allows.
struct Principals {
    bool everyone = false;
    std::set<uid_t> users;  ///< With the members of `groups` that the user database named when the file was read.
    std::set<gid_t> groups;

    bool include(const Caller& caller) const;
};

struct Rule {
    std::string label;  ///< How a denial names it.
    std::vector<std::string> patterns;
    std::array<std::optional<Principals>, kActionNames.size()>
        allowed;  ///< Empty where it leaves the action to others.
};

/// How many of something one process, and all the processes of one user, may have.
struct Limit {
    size_t perProcess;
    size_t perUser;
};

/// Who may do what. As it is constructed, it is the policy of a manager that has no file.
struct Policy {
    /// Reads a policy file. An error gives its place as FILE:LINE. NAME_NOT_FOUND if there is no such file.
    static Result<Policy> load(const std::string& path);

    /// The rule that denies the request, or null. The first rule that covers both the name and the action decides.
    const Rule* denial(Action action, const std::string& name, const Caller& caller) const;

    /// The same as a security exception that names the rule.
    Status check(Action action, const std::string& name, const Caller& caller) const;

    std::vector<Rule> rules;
    std::set<std::string> declared;
    Limit services{16'384, 65'536};
    Limit callbacks{32'768, 131'072};
};

}  // namespace binderpp::manager
