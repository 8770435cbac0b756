#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "fromcpp/Attributes.h"
#include "fromcpp/Clang.h"
#include "frontend/Model.h"

namespace aidlgen::fromcpp {

/// The file, under the output directory, that gets the proxies and stubs of a header: `IFoo.binder.h` for `x/IFoo.h`.
std::string companionHeaderOf(std::string_view header);

/// Fills the model from the interfaces that a header defines, and from all that they use.
class Reader {
public:
    /// With `needsAidl`, what can travel but has no form in AIDL is an error.
    Reader(TranslationUnit& unit, bool needsAidl, Diagnostics& diagnostics)
        : unit_(unit), needsAidl_(needsAidl), diagnostics_(diagnostics) {}

    struct Result {
        /// One for each top-level type. Those that are not inputs have their proxies, and their AIDL, already.
        std::vector<std::unique_ptr<File>> files;
        /// The interfaces of the header itself.
        std::vector<const Declaration*> interfaces;
        /// The generated headers of the other interfaces that they use.
        std::set<std::string> otherCompanions;
    };
    Result read();

private:
    // Reader.cpp: declarations.
    void search(CXCursor scope, std::vector<CXCursor>& interfaces);
    Declaration& declare(CXCursor cursor, DeclarationKind kind, std::string fullName = {});
    Declaration& declareTopLevel(Named named, DeclarationKind kind, std::string fullName);
    const Declaration* known(CXCursor cursor) const;
    const Declaration* readInterface(CXCursor cursor);
    void readMethod(CXCursor cursor, Declaration& owner, Attributes& attributes, bool allOneway);
    Argument readArgument(CXCursor cursor, size_t position, Attributes& attributes);
    const Declaration* readEnum(CXCursor cursor);
    const Declaration* readAggregate(CXCursor cursor);
    void readConstants(CXCursor record, Declaration& owner);
    Named aidlNamed(CXCursor cursor);

    // Types.cpp: uses of types, and values.
    Type readType(CXType type, Location use);
    Type readClass(CXType type, Location use);
    Type readUserClass(CXType type, Location use);
    Type readArray(CXType type, bool isVector, Location use);
    Type readOptional(CXType type, Location use);
    Type refuse(CXType type, Location use, std::string_view why);
    Type beyondAidl(CXType type, Location use, std::string_view why);
    std::optional<Expression> readValue(CXCursor variable, const Type& type);

    TranslationUnit& unit_;
    const bool needsAidl_;
    Diagnostics& diagnostics_;
    Result result_;
    std::unordered_map<std::string, Declaration*> declarations_;  ///< By Clang's unique name.
    std::set<std::string> typesWithCodec_;                        ///< By canonical spelling.
    const Declaration* cppOnly_ = nullptr;
    int depth_ = 0;
};

/// Whether `record` is a class `I` that derives from `binderpp::Interface<I>`.
bool isInterface(CXCursor record);

Expression literal(std::string text, Location where);
Expression integerLiteral(int64_t value, Location where);
void annotate(Annotations& annotations, std::string name, Location where, std::string key = {}, std::string value = {});

/// The text of the only string literal under `cursor`, if there is exactly one.
std::optional<std::string> stringUnder(CXCursor cursor);

}  // namespace aidlgen::fromcpp
