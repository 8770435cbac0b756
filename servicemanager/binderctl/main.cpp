#include <CLI/CLI.hpp>

#include <cmath>
#include <span>

#include "binderctl/Commands.h"
#include "binderctl/Output.h"

namespace binderctl {

namespace {

constexpr int kUsageError = 2;
constexpr int kRunFailed = 125;  // Not to be taken for the command's own status.
constexpr size_t kMany = SIZE_MAX;

enum Takes : unsigned {
    kJson = 1,
    kTimeout = 2,
    kNames = 4,
    kAidl = 8,
    kManagerOptions = 16,
    kForeignOptions = 32,  ///< An option that we do not know is an operand, for the service.
};

struct Command {
    const char* name;
    int (*perform)(const Request&);
    const char* operands;
    size_t fewest;
    size_t most;
    unsigned takes;
    double timeout;
    const char* summary;
};

constexpr Command kCommands[] = {
    {"list", list, "", 0, 0, kJson | kTimeout | kNames, 5, "List the services, and whether each answers"},
    {"describe", describe, "NAME", 1, 1, kJson | kTimeout | kNames | kAidl, 10, "Print a service's interface as AIDL"},
    {"call", call, "NAME METHOD [ARG...]", 1, kMany, kJson | kTimeout | kAidl, 10,
     "Call a method, and print the result as JSON"},
    {"ping", ping, "NAME", 1, 1, kJson | kTimeout, 5, "Make one round trip to a service"},
    {"dump", dump, "NAME [ARG...]", 1, kMany, kTimeout | kForeignOptions, 10, "Have a service print its state"},
    {"shell", shell, "NAME [ARG...]", 1, kMany, kTimeout | kForeignOptions, 10, "Have a service run a command line"},
    {"wait", wait, "NAME...", 1, kMany, kTimeout, INFINITY, "Wait until services are registered"},
    {"watch", watch, "", 0, 0, kJson | kTimeout, INFINITY, "Print services as they come and go"},
    {"doctor", doctor, "", 0, 0, kJson | kTimeout, 5,
     "Say which context a program would use, and what is wrong with it"},
    {"run", run, "-- COMMAND...", 1, kMany, kManagerOptions, 0, "Run a command in a new context with its own manager"},
};

std::string usageOf(const Command& command) {
    return fmt::format("binderctl {} [OPTIONS] {}", command.name, command.operands);
}

/// The operands never pass through CLI11, which would split the JSON array `[1,2]` in two, so it cannot name them.
struct UsageFormatter : CLI::Formatter {
    explicit UsageFormatter(const Command& command) : usage("Usage: " + usageOf(command) + '\n') {}
    std::string make_usage(const CLI::App* /*app*/, std::string /*name*/) const override { return usage; }
    std::string usage;
};

void declare(CLI::App& app, const Command& command, Request& request, std::optional<double>& timeout) {
    CLI::App& sub = *app.add_subcommand(command.name, command.summary);
    sub.formatter(std::make_shared<UsageFormatter>(command));
    const auto addList = [&](const char* name, std::vector<std::string>& values, const char* type, const char* help) {
        sub.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
    };
    if (command.takes & kJson) sub.add_flag("--json", request.json, "Print JSON");
    if (command.takes & kNames) sub.add_flag("--names", request.namesOnly, "Print only names, one to a line");
    if (command.takes & kTimeout) {
        const std::string usual = std::isinf(command.timeout) ? "none" : fmt::to_string(command.timeout);
        sub.add_option("--timeout", timeout, "The time limit (default: " + usual + ")")
            ->type_name("SECONDS")
            ->transform(CLI::AsNumberWithUnit(std::map<std::string, double>{{"ms", 0.001}, {"s", 1}, {"m", 60}})
                            .description(""));
    }
    if (command.takes & kAidl) {
        addList("--aidl", request.aidlFiles, "FILE", "The interface of a service that does not describe itself");
        addList("-I,--include", request.includeRoots, "ROOT", "Where to find what that file imports");
    }
    if (command.takes & kManagerOptions) {
        sub.add_option("--policy", request.policy, "The manager's policy")->type_name("FILE");
        sub.add_option("--android", request.android, "The version of Android that it speaks")->type_name("DIALECT");
    }
}

/// Moves the operands from `words`, which follow the command's name, to `request`, and returns the options.
std::vector<std::string> takeOperands(const CLI::App& sub, const Command& command, std::span<char*> words,
                                      Request& request) {
    std::vector<std::string> options;
    bool onlyOperands = false;
    for (size_t i = 0; i < words.size(); ++i) {
        const std::string word = words[i];
        const bool isLong = word.starts_with("--");
        const std::string name = word.substr(0, isLong ? word.find('=') : 2);
        const bool dashed = word.starts_with('-') && word != "-Infinity";  // That is a number, and no use of -I.
        const CLI::Option* known = dashed ? sub.get_option_no_throw(name) : nullptr;
        const bool foreign = (command.takes & kForeignOptions) && !request.operands.empty();
        if (known == sub.get_help_ptr() && (foreign || name != word)) known = nullptr;

        if (!onlyOperands && word == "--") {
            onlyOperands = true;
        } else if (!onlyOperands && (known || (isLong && !foreign))) {
            options.push_back(word);
            if (known && known->get_items_expected_max() > 0 && name == word && i + 1 < words.size()) {
                options.emplace_back(words[++i]);
            }
        } else {
            request.operands.push_back(word);
            onlyOperands = onlyOperands || command.perform == run;
        }
    }
    return options;
}

int complain(std::string_view message, int status) {
    std::fputs(fmt::format("binderctl: {}\n", safeText(message)).c_str(), stderr);
    return status;
}

int dispatch(std::span<char*> words) {
    Request request;
    std::optional<double> timeout;
    CLI::App app("Looks into the services of a Binder context, and calls them.", "binderctl");
    app.set_version_flag("--version", "binderctl " BINDERPP_VERSION);
    app.require_subcommand(1);
    std::vector<std::string> names;
    for (const Command& command : kCommands) {
        declare(app, command, request, timeout);
        names.emplace_back(command.name);
    }
    if (words.empty()) return complain(app.help(), kUsageError);

    const std::string first = words[0];
    const auto* command = std::ranges::find(kCommands, first, &Command::name);
    std::vector<std::string> options;
    if (command != std::end(kCommands)) {
        options = takeOperands(*app.get_subcommand(first), *command, words.subspan(1), request);
    } else if (first != "--help" && first != "-h" && first != "--version") {
        return complain(fmt::format("the first word must be a command, and '{}' is none{}: see `binderctl --help`",
                                    first, suggestion(first, names)),
                        kUsageError);
    }
    options.insert(options.begin(), first);
    try {
        app.parse(std::vector(options.rbegin(), options.rend()));
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? EXIT_SUCCESS : kUsageError;
    }
    if (request.operands.size() < command->fewest || request.operands.size() > command->most) {
        return complain("usage: " + usageOf(*command), kUsageError);
    }
    if (timeout && !(*timeout >= 0)) return complain("--timeout takes seconds, as in 2.5 or 500ms", kUsageError);
    request.timeout = std::chrono::duration<double>(timeout.value_or(command->timeout));

    try {
        return command->perform(request);
    } catch (const std::exception& failure) {
        return complain(failure.what(), command->perform == run ? kRunFailed : EXIT_FAILURE);
    }
}

}  // namespace

}  // namespace binderctl

int main(int argc, char** argv) {
    // The library's log may quote a peer too.
    binderpp::setLogSink([](binderpp::LogLevel, std::string_view line) { binderctl::complain(line, 0); });
    return binderctl::dispatch({argv + 1, argv + argc});
}
