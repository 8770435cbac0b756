#pragma once

#include <string>
#include <vector>

#include "cpp/Emitter.h"
#include "cpp/Plan.h"

namespace aidlgen::cpp {

/// Turns a checked model into headers. After constructing it, look at the front end's diagnostics: if they hold an
/// error, ask for no header.
class Generator {
public:
    Generator(Frontend& frontend, const Settings& settings) : settings_(settings), plan_(frontend, settings) {}

    /// Where the header of an AIDL input goes, under the output directory.
    static std::string pathOf(const File& input);

    /// The header of an AIDL input.
    std::string header(const File& input);

    /// The proxies and stubs of interfaces that are written in C++, in the header that `include` names.
    std::string companions(const std::vector<const Declaration*>& interfaces, std::string_view include,
                           const std::set<std::string>& otherIncludes);

private:
    void defineGroup(Emitter& emitter, const std::vector<const Declaration*>& group);
    void defineCompanions(Emitter& emitter, const std::vector<const Declaration*>& interfaces);

    const Settings& settings_;
    Plan plan_;
    Descriptions descriptions_;
};

}  // namespace aidlgen::cpp
