// Reads the policy file that docs/service-manager.md describes.

#include <binderpp/UniqueFd.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <grp.h>
#include <pwd.h>
#include <algorithm>
#include <stdexcept>

#include "daemon/Policy.h"

namespace binderpp::manager {

namespace {

constexpr int64_t kFormatVersion = 1;
constexpr size_t kMaxFileSize = size_t{16} << 20;

/// Reports a mistake as toml++ reports its own.
template <class... Args>
[[noreturn]] void reject(const toml::source_region& where, fmt::format_string<Args...> format, Args&&... args) {
    throw toml::parse_error(fmt::format(format, std::forward<Args>(args)...).c_str(), where);
}

const toml::table& tableWith(const toml::node& node, std::string_view what, std::vector<std::string_view> keys) {
    const toml::table* table = node.as_table();
    if (!table) reject(node.source(), "{} must be a table, with the keys {}", what, fmt::join(keys, ", "));
    for (const auto& [key, value] : *table) {
        if (std::ranges::find(keys, key.str()) != keys.end()) continue;
        reject(key.source(), "unknown key '{}' in {}, which takes {}", key.str(), what, fmt::join(keys, ", "));
    }
    return *table;
}

/// The items of the array `key`, or none.
const toml::array& items(const toml::table& table, std::string_view key, std::string_view example) {
    static const toml::array none;
    const toml::node* node = table.get(key);
    if (node && !node->is_array()) reject(node->source(), "'{}' must be an array, as in {}", key, example);
    return node ? *node->as_array() : none;
}

const std::string& text(const toml::node& node, std::string_view what) {
    if (!node.is_string()) reject(node.source(), "{} must be a string in quotes", what);
    return node.as_string()->get();
}

int64_t number(const toml::node& node, std::string_view what) {
    constexpr int64_t kLargest = UINT32_MAX - 1;
    const int64_t value = node.value_exact<int64_t>().value_or(-1);
    if (value < 0 || value > kLargest)
        reject(node.source(), "{} must be a whole number from 0 to {}, without quotes", what, kLargest);
    return value;
}

uid_t readUser(const toml::node& node) {
    if (!node.is_string()) return static_cast<uid_t>(number(node, "a user that is no name"));
    const passwd* user = ::getpwnam(text(node, "a user").c_str());
    if (!user) reject(node.source(), "there is no user '{}' (write a uid without quotes)", text(node, "a user"));
    return user->pw_uid;
}

// Members are looked up now, so that no request ever waits for the user database.
void readGroup(const toml::node& node, Principals& allowed) {
    const bool named = node.is_string();
    const gid_t given = named ? 0 : static_cast<gid_t>(number(node, "a group that is no name"));
    const group* entry = named ? ::getgrnam(text(node, "a group").c_str()) : ::getgrgid(given);
    if (named && !entry) {
        reject(node.source(), "there is no group '{}' (write a gid without quotes)", text(node, "a group"));
    }
    const gid_t gid = entry ? entry->gr_gid : given;
    allowed.groups.insert(gid);

    for (char** member = entry ? entry->gr_mem : nullptr; member && *member; ++member) {
        if (const passwd* user = ::getpwnam(*member)) allowed.users.insert(user->pw_uid);
    }
    ::setpwent();
    while (const passwd* user = ::getpwent()) {
        if (user->pw_gid == gid) allowed.users.insert(user->pw_uid);
    }
    ::endpwent();
}

Principals readPrincipals(const toml::node& node, std::string_view action) {
    const toml::table& table = tableWith(node, fmt::format("'{}'", action), {"users", "groups"});
    Principals allowed;
    for (const toml::node& user : items(table, "users", R"(users = ["root", 1000])")) {
        if (user.value_exact<std::string>() == "*") {
            allowed.everyone = true;
        } else {
            allowed.users.insert(readUser(user));
        }
    }
    for (const toml::node& group : items(table, "groups", R"(groups = ["video"])")) readGroup(group, allowed);
    return allowed;
}

std::string readPattern(const toml::node& node) {
    const std::string& pattern = text(node, "a pattern");
    std::string example = pattern;
    std::ranges::replace_if(example, [](char letter) { return letter == '*' || letter == '?'; }, 'x');
    if (!isValidName(example)) {
        reject(node.source(), "'{}' can match no service: {}, and a pattern adds * and ?", pattern, kNameRule);
    }
    return pattern;
}

Rule readRule(const toml::node& node, const std::string& path) {
    const toml::table& table = tableWith(node, "a rule", {"name", "services", "add", "find", "list"});
    Rule rule;
    const std::string place = fmt::format("{}:{}", path, node.source().begin.line);
    const toml::node* name = table.get("name");
    rule.label = name ? fmt::format("the rule '{}' at {}", text(*name, "'name'"), place) : "the rule at " + place;

    constexpr std::string_view kServices = R"(services = ["sensor.*"])";
    for (const toml::node& pattern : items(table, "services", kServices)) rule.patterns.push_back(readPattern(pattern));
    if (rule.patterns.empty()) reject(node.source(), "the rule covers no service: add a line such as {}", kServices);

    for (size_t i = 0; i < kActionNames.size(); ++i) {
        const toml::node* allowed = table.get(kActionNames[i]);
        if (allowed) rule.allowed[i] = readPrincipals(*allowed, kActionNames[i]);
    }
    if (std::ranges::none_of(rule.allowed, &std::optional<Principals>::has_value)) {
        reject(node.source(), R"(the rule decides nothing: add a line such as add.users = ["root"])");
    }
    return rule;
}

void readLimits(const toml::node& node, Policy& policy) {
    const std::vector<std::string_view> keys = {"services_per_process", "services_per_user", "callbacks_per_process",
                                                "callbacks_per_user"};
    size_t* const limits[] = {&policy.services.perProcess, &policy.services.perUser, &policy.callbacks.perProcess,
                              &policy.callbacks.perUser};
    const toml::table& table = tableWith(node, "[limits]", keys);
    for (size_t i = 0; i < keys.size(); ++i) {
        if (const toml::node* limit = table.get(keys[i])) *limits[i] = static_cast<size_t>(number(*limit, keys[i]));
    }
}

Policy readPolicy(const toml::table& root, const std::string& path) {
    // The version comes first: a newer file's keys are no mistakes.
    const toml::node* version = root.get("version");
    if (!version) reject({.begin = {1, 1}}, "the file must begin with the line: version = {}", kFormatVersion);
    if (const int64_t given = number(*version, "'version'"); given != kFormatVersion) {
        reject(version->source(), "the file has format version {}, and this manager reads {}", given, kFormatVersion);
    }
    tableWith(root, "the file", {"version", "declared", "limits", "rule"});

    Policy policy;
    for (const toml::node& instance : items(root, "declared", R"(declared = ["demo.ILights/default"])")) {
        const std::string& name = text(instance, "an instance");
        const size_t slash = name.find('/');
        if (!isValidName(name) || slash == 0 || slash >= name.size() - 1) {
            reject(instance.source(), "'{}' is not INTERFACE/INSTANCE, where {}", name, kNameRule);
        }
        policy.declared.insert(name);
    }
    if (const toml::node* limits = root.get("limits")) readLimits(*limits, policy);
    for (const toml::node& rule : items(root, "rule", "[[rule]]")) policy.rules.push_back(readRule(rule, path));
    return policy;
}

Result<std::string> readFile(const std::string& path) {
    const UniqueFd file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::string bytes;
    ssize_t count = file ? 0 : -1;
    for (char block[4096]; file && (count = ::read(file.get(), block, sizeof block)) > 0;) {
        bytes.append(block, static_cast<size_t>(count));
        if (bytes.size() > kMaxFileSize) return detail::failure(TOO_LARGE, "{} is too large for a policy", path);
    }
    if (count < 0) return detail::systemFailure(errno, "cannot read the policy " + path);
    return bytes;
}

}  // namespace

Result<Policy> Policy::load(const std::string& path) {
    const Result<std::string> bytes = readFile(path);
    if (!bytes) return bytes.error();
    if (bytes->substr(0, 4).find_first_of(std::string_view("\0\xff\xfe", 3)) != std::string::npos) {
        return detail::failure(BAD_VALUE, "{}:1: the file looks like UTF-16 or UTF-32: save it as UTF-8", path);
    }
    try {
        return readPolicy(toml::parse(*bytes), path);
    } catch (const toml::parse_error& error) {
        return detail::failure(BAD_VALUE, "{}:{}: {}", path, error.source().begin.line, error.description());
    }
}

}  // namespace binderpp::manager
