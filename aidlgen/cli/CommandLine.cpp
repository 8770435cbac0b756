#include "cli/CommandLine.h"

#include <getopt.h>

#include <algorithm>
#include <charconv>

#include "frontend/Diagnostics.h"
#include "frontend/Text.h"

namespace aidlgen {
namespace {

constexpr const char* kHelp = R"(Usage:
  aidlgen [OPTION...] -o OUT FILE.aidl...           write OUT/<package path>/<Name>.h for each file
  aidlgen --from-cpp HEADER -o OUT -- CLANG_FLAG... write proxies and stubs for interfaces in C++
  aidlgen --dumpapi -o DIR FILE.aidl...             write the API in the form in which it is frozen
  aidlgen --checkapi[=compatible|equal] OLD NEW     check one directory of dumps against another
  aidlgen --hashapi [--version N] DIR               print the hash of a frozen version
  aidlgen --preprocess OUT FILE.aidl...             collect declarations, for -p

Finding types:
  -I, --include DIR         a root under which a.b.C is a/b/C.aidl (-N is the same)
  -p, --preprocessed FILE   declarations that need no file and no import
  --map-type a.b.C=ns::C:header.h
                            your own C++ type for a parcelable that has no body or no file
  --skip-unmapped           leave out, with a warning, whatever needs a type that C++ lacks

Output:
  -o, --out DIR             where files go
  -h, --header_out DIR      where headers go instead; OUT then gets a .cpp for each, as build systems expect
  --version N, --hash H     what getInterfaceVersion and getInterfaceHash return
  --no-describe             stubs do not describe themselves to binderctl
  --emit-aidl               with --from-cpp, also write the equivalent .aidl files
  -d, --dep FILE            write a depfile; -a writes one beside each output
  --dep-target NAME         the depfile's target, in place of the outputs
  --ninja                   no phony targets in depfiles

Checks:
  --structured              refuse parcelables without a body, unless they are annotated as stable
  -b                        refuse to compile a parcelable without a body
  --stability vintf         demand @VintfStability of the inputs and of what they use
  -w, -Werror               hide warnings; fail on them

  --help, --version         print this text; print aidlgen's version

Accepted for Android's build systems, with no effect: --lang=cpp|ndk, --min_sdk_version, -t, --transaction_names,
--log, --rpc, --omit_invocation, --previous_api_dir, --previous_hash and any other -W.
)";

enum LongOnly {
    kHelpFlag = 256,
    kFromCpp,
    kDumpApi,
    kCheckApi,
    kHashApi,
    kPreprocess,
    kMapType,
    kSkipUnmapped,
    kVersionFlag,
    kHash,
    kNoDescribe,
    kEmitAidl,
    kDepTarget,
    kNinja,
    kStructured,
    kStability,
    kLang,
    kIgnored,
};

// The leading `-` keeps operands in order, and the `:` has getopt leave the messages to us.
constexpr const char* kShortOptions = "-:I:N:p:o:h:d:v:W:abtw";

constexpr option kLongOptions[] = {
    {"help", no_argument, nullptr, kHelpFlag},
    {"from-cpp", no_argument, nullptr, kFromCpp},
    {"dumpapi", no_argument, nullptr, kDumpApi},
    {"checkapi", optional_argument, nullptr, kCheckApi},
    {"hashapi", no_argument, nullptr, kHashApi},
    {"preprocess", no_argument, nullptr, kPreprocess},
    {"include", required_argument, nullptr, 'I'},
    {"next_include", required_argument, nullptr, 'N'},
    {"preprocessed", required_argument, nullptr, 'p'},
    {"map-type", required_argument, nullptr, kMapType},
    {"skip-unmapped", no_argument, nullptr, kSkipUnmapped},
    {"out", required_argument, nullptr, 'o'},
    {"header_out", required_argument, nullptr, 'h'},
    {"version", optional_argument, nullptr, kVersionFlag},
    {"hash", required_argument, nullptr, kHash},
    {"no-describe", no_argument, nullptr, kNoDescribe},
    {"emit-aidl", no_argument, nullptr, kEmitAidl},
    {"dep", required_argument, nullptr, 'd'},
    {"dep-target", required_argument, nullptr, kDepTarget},
    {"ninja", no_argument, nullptr, kNinja},
    {"structured", no_argument, nullptr, kStructured},
    {"stability", required_argument, nullptr, kStability},
    {"lang", required_argument, nullptr, kLang},
    {"min_sdk_version", required_argument, nullptr, kIgnored},
    {"previous_api_dir", required_argument, nullptr, kIgnored},
    {"previous_hash", required_argument, nullptr, kIgnored},
    {"trace", no_argument, nullptr, kIgnored},
    {"transaction_names", no_argument, nullptr, kIgnored},
    {"log", no_argument, nullptr, kIgnored},
    {"rpc", no_argument, nullptr, kIgnored},
    {"omit_invocation", no_argument, nullptr, kIgnored},
    {"no_license", no_argument, nullptr, kIgnored},
    {},
};

void require(bool condition, const auto&... complaint) {
    if (!condition) throw UsageError(concat(complaint...));
}

int32_t parseVersion(std::string_view text) {
    int32_t version = 0;
    const auto parsed = std::from_chars(text.begin(), text.end(), version);
    require(parsed.ec == std::errc() && parsed.ptr == text.end() && version > 0,
            "an interface's version is a number from 1, not '", text, "'");
    return version;
}

TypeMapping parseMapping(std::string_view text) {
    std::string_view rest = text;
    const std::string_view aidlName = takeUntil(rest, '=');
    size_t colon = rest.find(':');  // The first that is not half of `::`.
    while (colon != rest.npos && rest.substr(colon, 2) == "::") colon = rest.find(':', colon + 2);
    const bool isName = !aidlName.empty() && std::all_of(aidlName.begin(), aidlName.end(),
                                                         [](char c) { return isWordCharacter(c) || c == '.'; });
    require(isName && colon != rest.npos && colon > 0 && colon + 1 < rest.size() && rest == printable(rest),
            "--map-type takes a.b.C=ns::C:header.h, not '", text, "'");
    return {std::string(aidlName), concat(rest.starts_with("::") ? "" : "::", rest.substr(0, colon)),
            std::string(rest.substr(colon + 1))};
}

[[noreturn]] void refuseOption(std::string_view word) {
    const std::string name =
        word.starts_with("--") ? std::string(takeUntil(word, '=')) : concat('-', static_cast<char>(optopt));
    std::vector<std::string> known;
    for (const option* each = kLongOptions; each->name != nullptr; ++each) known.push_back(concat("--", each->name));
    require(std::find(known.begin(), known.end(), name) == known.end(), name, " takes no value");
    const std::string_view nearest = nearestName(name, known);
    throw UsageError(concat("unknown option ", name, nearest.empty() ? "" : concat("; did you mean ", nearest, '?')));
}

class CommandLineParser {
public:
    CommandLineParser(int argc, char** argv) : argc_(argc), argv_(argv) {}

    CommandLine parse() {
        optind = 0;
        for (int code = 0; (code = getopt_long(argc_, argv_, kShortOptions, kLongOptions, nullptr)) != -1;) {
            std::string value = optarg != nullptr ? optarg : "";
            if (code != 1 && value.starts_with('=')) value.erase(0, 1);  // -I=DIR
            apply(code, value);
            if (line_.mode == Mode::Help || line_.mode == Mode::Version) return line_;
        }
        std::vector<std::string>& rest = line_.mode == Mode::FromCpp ? line_.clangFlags : line_.inputs;
        rest.insert(rest.end(), argv_ + optind, argv_ + argc_);
        checkOperands();
        return line_;
    }

private:
    void apply(int code, const std::string& value) {
        switch (code) {
        case 1: return line_.inputs.push_back(value);
        case 'I':
        case 'N': return line_.options.includeRoots.push_back(value.empty() ? "." : value);
        case 'p': return line_.preprocessed.push_back(value);
        case kMapType: return line_.options.mappings.push_back(parseMapping(value));
        case kFromCpp: return setMode(Mode::FromCpp);
        case kDumpApi: return setMode(Mode::DumpApi);
        case kHashApi: return setMode(Mode::HashApi);
        case kPreprocess: return setMode(Mode::Preprocess);
        case kHelpFlag: line_.mode = Mode::Help; break;
        case 'o': line_.outDirectory = value; break;
        case 'h': line_.headerDirectory = value; break;
        case 'd': line_.depfile = value; break;
        case 'a': line_.depfileForEach = true; break;
        case 'b': line_.options.refuseOpaque = true; break;
        case 'w': line_.showWarnings = false; break;
        case 'v': line_.settings.version = parseVersion(value); break;
        case kDepTarget: line_.depTarget = value; break;
        case kNinja: line_.phonyTargets = false; break;
        case kHash: line_.settings.hash = value; break;
        case kNoDescribe: line_.settings.describe = false; break;
        case kEmitAidl: line_.emitAidl = true; break;
        case kStructured: line_.options.structured = true; break;
        case kSkipUnmapped: line_.settings.skipUnmapped = line_.options.allowMissing = true; break;
        case kVersionFlag: return applyVersion(value);
        case 'W':
            if (value == "error" || value == "no-error") line_.warningsAreErrors = value == "error";
            break;
        case kCheckApi:
            require(value.empty() || isOneOf(value, "compatible equal"), "--checkapi is 'compatible' or 'equal', not '",
                    value, "'");
            line_.demandEqual = value == "equal";
            return setMode(Mode::CheckApi);
        case kStability:
            require(value == "vintf", "--stability can only be 'vintf', not '", value, "'");
            line_.options.vintf = true;
            break;
        case kLang:
            return require(isOneOf(value, "cpp ndk"), "aidlgen writes C++, so --lang is 'cpp' or 'ndk', not '", value,
                           "'");
        case ':':
            require(optopt == 'h' && argc_ == 2, argv_[optind - 1], " needs a value");
            line_.mode = Mode::Help;
            break;
        case '?': refuseOption(argv_[optind - 1]);
        default: break;
        }
    }

    /// With a number after it, `--version` is the interface's. Alone, it asks for aidlgen's.
    void applyVersion(const std::string& attached) {
        if (optarg != nullptr) {
            line_.settings.version = parseVersion(attached);
        } else if (argc_ == 2) {
            line_.mode = Mode::Version;
        } else {
            line_.settings.version = parseVersion(optind < argc_ ? argv_[optind++] : "");
        }
    }

    void setMode(Mode mode) {
        require(line_.mode == Mode::Generate || line_.mode == mode,
                "give only one of --from-cpp, --dumpapi, --checkapi, --hashapi and --preprocess");
        line_.mode = mode;
    }

    void checkOperands() {
        std::vector<std::string>& inputs = line_.inputs;
        require(!line_.emitAidl || line_.mode == Mode::FromCpp, "--emit-aidl needs --from-cpp");
        if (line_.mode == Mode::CheckApi)
            return require(inputs.size() == 2, "--checkapi takes two directories, the old and the new");
        if (line_.mode == Mode::HashApi) return require(inputs.size() == 1, "--hashapi takes one directory");
        if (line_.mode == Mode::Preprocess)
            return require(inputs.size() >= 2, "--preprocess takes an output file, then the inputs");

        if (line_.mode == Mode::Generate && inputs.size() == 3 && inputs[2].ends_with(".cpp")) {  // IN HDRDIR OUT.cpp
            line_.headerDirectory = inputs[1];
            line_.sourceFile = inputs[2];
            inputs.resize(1);
        }
        require(!inputs.empty(), "no input files");
        require(line_.mode != Mode::FromCpp || inputs.size() == 1,
                "--from-cpp takes one header; Clang's flags go after --");
        const bool onlyHeaders = line_.mode == Mode::Generate && !line_.headerDirectory.empty();
        require(!line_.outDirectory.empty() || onlyHeaders, "name the output directory with -o");
    }

    int argc_;
    char** argv_;
    CommandLine line_;
};

}  // namespace

CommandLine parseCommandLine(int argc, char** argv) { return CommandLineParser(argc, argv).parse(); }

const char* helpText() { return kHelp; }

}  // namespace aidlgen
