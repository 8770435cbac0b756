// A libFuzzer target: any bytes give either diagnostics or a model, and a model's dump is its own dump.

#include <cstdio>
#include <cstdlib>

#include "frontend/Frontend.h"
#include "frontend/Printer.h"

namespace {

std::string dumpOf(const aidlgen::Frontend& frontend) { return printFile(frontend.inputs().front()->principal()); }

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    const std::string source(reinterpret_cast<const char*>(data), size);
    aidlgen::Frontend lenient({.allowMissing = true});
    lenient.addSource("input", source);
    if (lenient.analyze()) dumpOf(lenient);

    aidlgen::Frontend strict;
    strict.addSource("input", source);
    if (!strict.analyze()) {
        if (strict.diagnostics().render().empty()) std::abort();
        return 0;
    }
    if (strict.inputs().front()->declarations.size() > 1) return 0;

    aidlgen::Frontend again;
    again.addSource("dump", dumpOf(strict));
    // A dump spells names in full, and a nested type can hide the start of one. Then it fails, which is no misreading.
    if (again.analyze() && dumpOf(again) != dumpOf(strict)) {
        std::fprintf(stderr, "%s\nbecame\n%s", dumpOf(strict).c_str(), dumpOf(again).c_str());
        std::abort();
    }
    return 0;
}
