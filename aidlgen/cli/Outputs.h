#pragma once

#include <string>
#include <vector>

#include "cli/CommandLine.h"
#include "frontend/Diagnostics.h"

namespace aidlgen {

struct Output {
    std::string path;
    std::string content;
};

/// Whether the run has failed so far: by an error, or under `-Werror` by a warning.
bool hasFailed(const CommandLine& line, const Diagnostics& diagnostics);

/// Prints the diagnostics, and returns the exit status.
int conclude(const CommandLine& line, const Diagnostics& diagnostics);

/// Writes the outputs, and the depfiles that the command line asks for, in which they depend on `sources`.
void writeOutputs(const CommandLine& line, std::vector<Output> outputs, const std::vector<std::string>& sources,
                  Diagnostics& diagnostics);

/// The body of `main`: parses the command line, answers `--help` and `--version`, and leaves the rest to `run`.
int runProgram(int argc, char** argv, int (*run)(const CommandLine& line, char** argv));

}  // namespace aidlgen
