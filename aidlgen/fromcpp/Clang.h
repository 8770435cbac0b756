#pragma once

#include <clang-c/Index.h>

#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/Diagnostics.h"
#include "frontend/Model.h"

/// libclang, with ownership and standard types.
namespace aidlgen::fromcpp {

/// Takes over a string that libclang returned.
std::string take(CXString text);

inline std::string nameOf(CXCursor cursor) { return take(clang_getCursorSpelling(cursor)); }
inline std::string spellingOf(CXType type) { return take(clang_getTypeSpelling(type)); }

/// `a::b::C`, without inline namespaces and template arguments.
std::string qualifiedNameOf(CXCursor declaration);

std::vector<CXCursor> childrenOf(CXCursor parent);
std::vector<CXCursor> fieldsOf(CXType record);

/// The members and bases of a class. For an instance of a template, those of the template.
std::vector<CXCursor> membersOf(CXCursor record);

inline bool isRecord(CXCursor cursor) {
    return cursor.kind == CXCursor_StructDecl || cursor.kind == CXCursor_ClassDecl;
}

/// Where in its file a place is, or the macro that it came from.
unsigned offsetOf(CXSourceLocation location);

/// One parsed header. It owns the sources that locations point to.
class TranslationUnit {
public:
    /// Reports the compiler's errors.
    TranslationUnit(const std::string& header, const std::vector<std::string>& flags, Diagnostics& diagnostics);

    CXTranslationUnit get() const { return unit_.get(); }
    Location locate(CXSourceLocation place, size_t length = 1);

    /// The name, the place and the comment of a declaration.
    Named named(CXCursor cursor);

    /// The files that were read, less the system's.
    std::vector<std::string> dependencies() const;

private:
    std::unique_ptr<void, decltype(&clang_disposeIndex)> index_;
    std::unique_ptr<CXTranslationUnitImpl, decltype(&clang_disposeTranslationUnit)> unit_;
    std::unordered_map<CXFile, Source> sources_;
};

}  // namespace aidlgen::fromcpp
