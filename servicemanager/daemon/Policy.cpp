#include "daemon/Policy.h"

#include <fnmatch.h>
#include <unistd.h>
#include <algorithm>

namespace binderpp::manager {

namespace {

const Rule& defaultRule() {
    static const Rule* const rule = new Rule{
        .label = "the default rule, by which only root and the manager's user may add: allow it in a policy file",
        .allowed = {Principals{.users = {0, ::geteuid()}}, Principals{.everyone = true}, Principals{.everyone = true}},
    };
    return *rule;
}

bool covers(const Rule& rule, const std::string& name) {
    return std::ranges::any_of(
        rule.patterns, [&](const std::string& pattern) { return ::fnmatch(pattern.c_str(), name.c_str(), 0) == 0; });
}

}  // namespace

bool isValidName(std::string_view name) {
    constexpr std::string_view kLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-./";
    return !name.empty() && name.size() <= 127 && name.find_first_not_of(kLetters) == std::string_view::npos;
}

bool Principals::include(const Caller& caller) const {
    if (everyone || users.contains(caller.uid)) return true;
    return !groups.empty() && std::ranges::any_of(caller.groups(), [&](gid_t group) { return groups.contains(group); });
}

const Rule* Policy::denial(Action action, const std::string& name, const Caller& caller) const {
    const auto index = static_cast<size_t>(action);
    const auto found =
        std::ranges::find_if(rules, [&](const Rule& rule) { return rule.allowed[index] && covers(rule, name); });
    const Rule& rule = found == rules.end() ? defaultRule() : *found;
    return rule.allowed[index]->include(caller) ? nullptr : &rule;
}

Status Policy::check(Action action, const std::string& name, const Caller& caller) const {
    const Rule* rule = denial(action, name, caller);
    if (!rule) return OK;
    // To quote a name would list it.
    const std::string object = action == Action::List ? "any service" : "'" + name + "'";
    return Status::fromExceptionCode(Status::EX_SECURITY,
                                     fmt::format("uid {} may not {} {}, because of {}", caller.uid,
                                                 kActionNames[static_cast<size_t>(action)], object, rule->label));
}

}  // namespace binderpp::manager
