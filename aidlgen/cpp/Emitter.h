#pragma once

#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "cpp/Names.h"
#include "cpp/Plan.h"
#include "cpp/Writer.h"

namespace aidlgen::cpp {

/// The header that is being written, and how types and values are spelled in it.
class Emitter {
public:
    Emitter(const Plan& thePlan, const Settings& theSettings) : plan(thePlan), settings(theSettings) {}

    /// Each of these also notes the headers that its text needs.
    std::string type(const Declaration& scope, const Type& type);
    std::string value(const Type& type, const Value& value);
    void include(std::string header) { includes_.insert(std::move(header)); }

    /// Writes the comment of `named`, and returns its `[[deprecated]] ` or nothing.
    std::string document(const Named& named);

    /// Writes the aliases of the nested types and the constants, with which each class starts.
    void scopeMembers(const Declaration& owner);

    /// Writes why `name` is not there.
    void leftOut(std::string_view name, std::string_view obstacle);

    /// The whole header around what has been written.
    std::string finish(std::string_view sourceName);

    const Plan& plan;
    const Settings& settings;
    Names names;
    Writer out;
    bool usesDeprecated = false;  ///< The header names what is deprecated, which must not warn its users.

private:
    std::string element(const Declaration& scope, const Type& type, bool inArray);

    std::set<std::string> includes_;
};

/// Whether a value of this type holds binders, of which none may be null.
bool needsNonNull(const Type& type);

/// Remembers the text with which each top-level type describes itself, since many interfaces repeat it.
using Descriptions = std::unordered_map<const Declaration*, std::string>;

// The sections of a header, each for one declaration. They are in DataTypes.cpp and Interfaces.cpp.

void declareAhead(Emitter& emitter, const Declaration& declaration);
void defineEnum(Emitter& emitter, const Declaration& declaration);
void defineInterface(Emitter& emitter, const Declaration& declaration);
/// With `isRecursive`, types that the fields name may not be complete yet.
void defineStructured(Emitter& emitter, const Declaration& declaration, bool isRecursive);
void defineReflection(Emitter& emitter, const Declaration& declaration);
void defineUnionConstructor(Emitter& emitter, const Declaration& declaration);
void defineProxyAndStub(Emitter& emitter, const Declaration& declaration);
void defineDescription(Emitter& emitter, const Declaration& declaration, Descriptions& descriptions);

}  // namespace aidlgen::cpp
