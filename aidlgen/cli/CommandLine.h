#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "cpp/Settings.h"
#include "frontend/Options.h"

namespace aidlgen {

enum class Mode { Generate, FromCpp, DumpApi, CheckApi, HashApi, Preprocess, Help, Version };

struct CommandLine {
    Mode mode = Mode::Generate;
    std::vector<std::string> inputs;
    std::vector<std::string> preprocessed;
    Options options;
    cpp::Settings settings;

    std::string outDirectory;
    std::string headerDirectory;  ///< Empty if headers go to `outDirectory`.
    std::string sourceFile;       ///< The `.cpp` that the old form of the command names.

    std::string depfile;
    std::string depTarget;
    bool depfileForEach = false;
    bool phonyTargets = true;

    bool demandEqual = false;  ///< `--checkapi=equal`.
    bool emitAidl = false;
    std::vector<std::string> clangFlags;

    bool showWarnings = true;
    bool warningsAreErrors = false;
};

struct UsageError : std::runtime_error {
    using runtime_error::runtime_error;
};

/// Throws `UsageError`.
CommandLine parseCommandLine(int argc, char** argv);

const char* helpText();

}  // namespace aidlgen
