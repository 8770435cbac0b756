#include "cli/Outputs.h"

#include <cstdio>

#include "frontend/Files.h"
#include "frontend/Text.h"

namespace aidlgen {
namespace {

std::string escapeForMake(std::string_view path) {
    std::string out;
    for (const char c : path) {
        if (c == ' ' || c == '#' || c == ':') out += '\\';
        if (c == '$') out += '$';
        out += c;
    }
    return out;
}

std::string depfile(const CommandLine& line, std::string_view targets, const std::vector<std::string>& sources) {
    std::string text = concat(targets, ':');
    for (const std::string& source : sources) append(text, " \\\n  ", escapeForMake(source));
    text += '\n';
    if (!line.phonyTargets) return text;
    // So that make carries on when a source has been deleted.
    for (const std::string& source : sources) append(text, '\n', escapeForMake(source), ":\n");
    return text;
}

}  // namespace

bool hasFailed(const CommandLine& line, const Diagnostics& diagnostics) {
    return diagnostics.failed() || (line.warningsAreErrors && line.showWarnings && !diagnostics.all().empty());
}

int conclude(const CommandLine& line, const Diagnostics& diagnostics) {
    std::fputs(diagnostics.render(line.showWarnings).c_str(), stderr);
    if (!hasFailed(line, diagnostics)) return 0;
    if (!diagnostics.failed()) std::fputs("aidlgen: error: -Werror makes these warnings errors\n", stderr);
    return 1;
}

void writeOutputs(const CommandLine& line, std::vector<Output> outputs, const std::vector<std::string>& sources,
                  Diagnostics& diagnostics) {
    const size_t count = outputs.size();
    if (!line.depfile.empty()) {
        const std::string targets =
            !line.depTarget.empty() ? escapeForMake(line.depTarget)
                                    : join(outputs, " ", [](const Output& each) { return escapeForMake(each.path); });
        outputs.push_back({line.depfile, depfile(line, targets, sources)});
    }
    for (size_t i = 0; line.depfileForEach && i < count; ++i) {
        outputs.push_back({outputs[i].path + ".d", depfile(line, escapeForMake(outputs[i].path), sources)});
    }
    for (const Output& output : outputs) {
        if (const std::error_code error = updateFile(output.path, output.content)) {
            diagnostics.error({}, msg::kCannotWrite, output.path, error.message());
            return;
        }
    }
}

int runProgram(int argc, char** argv, int (*run)(const CommandLine& line, char** argv)) {
    try {
        const CommandLine line = parseCommandLine(argc, argv);
        if (line.mode != Mode::Help && line.mode != Mode::Version) return run(line, argv);
        std::fputs(line.mode == Mode::Help ? helpText() : "aidlgen " BINDERPP_VERSION "\n", stdout);
        return 0;
    } catch (const UsageError& error) {
        std::fprintf(stderr, "aidlgen: error: %s\nRun 'aidlgen --help' for the options.\n",
                     printable(error.what()).c_str());
    } catch (const std::exception& error) {
        std::fprintf(stderr, "aidlgen: error: %s\n", error.what());
    }
    return 1;
}

}  // namespace aidlgen
