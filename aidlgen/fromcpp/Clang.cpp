#include "fromcpp/Clang.h"

#include <set>

#include "frontend/Text.h"

namespace aidlgen::fromcpp {

std::string take(CXString text) {
    const char* characters = clang_getCString(text);
    std::string copy = characters != nullptr ? characters : "";
    clang_disposeString(text);
    return copy;
}

std::string qualifiedNameOf(CXCursor declaration) {
    std::string name;
    for (CXCursor at = declaration; clang_isDeclaration(at.kind) != 0; at = clang_getCursorSemanticParent(at)) {
        if (clang_Cursor_isInlineNamespace(at) != 0 || at.kind == CXCursor_LinkageSpec || nameOf(at).empty()) continue;
        name = concat(nameOf(at), name.empty() ? "" : "::", name);
    }
    return name;
}

std::vector<CXCursor> childrenOf(CXCursor parent) {
    std::vector<CXCursor> children;
    const auto collect = [](CXCursor child, CXCursor, CXClientData list) {
        static_cast<std::vector<CXCursor>*>(list)->push_back(child);
        return CXChildVisit_Continue;
    };
    clang_visitChildren(parent, collect, &children);
    return children;
}

std::vector<CXCursor> fieldsOf(CXType record) {
    std::vector<CXCursor> fields;
    const auto collect = [](CXCursor field, CXClientData list) {
        static_cast<std::vector<CXCursor>*>(list)->push_back(field);
        return CXVisit_Continue;
    };
    clang_Type_visitFields(record, collect, &fields);
    return fields;
}

std::vector<CXCursor> membersOf(CXCursor record) {
    std::vector<CXCursor> members = childrenOf(record);
    const CXCursor pattern = clang_getSpecializedCursorTemplate(record);
    return members.empty() && clang_Cursor_isNull(pattern) == 0 ? childrenOf(pattern) : members;
}

unsigned offsetOf(CXSourceLocation location) {
    unsigned offset = 0;
    clang_getExpansionLocation(location, nullptr, nullptr, nullptr, &offset);
    return offset;
}

TranslationUnit::TranslationUnit(const std::string& header, const std::vector<std::string>& flags,
                                 Diagnostics& diagnostics)
    : index_(clang_createIndex(0, 0), clang_disposeIndex), unit_(nullptr, clang_disposeTranslationUnit) {
    std::vector<const char*> arguments{"-x", "c++-header", "-std=c++20"};
    for (const std::string& flag : flags) arguments.push_back(flag.c_str());
    arguments.push_back("-w");  // Warnings are for the compiler that builds the program.

    CXTranslationUnit unit = nullptr;
    clang_parseTranslationUnit2(index_.get(), header.c_str(), arguments.data(), static_cast<int>(arguments.size()),
                                nullptr, 0, CXTranslationUnit_SkipFunctionBodies, &unit);
    unit_.reset(unit);
    if (unit == nullptr) {
        diagnostics.error({}, msg::kClangFailed, header);
        return;
    }
    for (unsigned i = 0; i < clang_getNumDiagnostics(unit); ++i) {
        const std::unique_ptr<void, decltype(&clang_disposeDiagnostic)> report(clang_getDiagnostic(unit, i),
                                                                               clang_disposeDiagnostic);
        const std::string text = take(clang_getDiagnosticSpelling(report.get()));
        // The flags may be meant for GCC.
        if (clang_getDiagnosticSeverity(report.get()) < CXDiagnostic_Error || text.starts_with("unknown argument"))
            continue;
        diagnostics.error(locate(clang_getDiagnosticLocation(report.get())), msg::kClang, text);
    }
}

Location TranslationUnit::locate(CXSourceLocation place, size_t length) {
    CXFile file = nullptr;
    unsigned offset = 0;
    clang_getExpansionLocation(place, &file, nullptr, nullptr, &offset);
    if (file == nullptr) return {};
    Source& source = sources_[file];
    if (source.path.empty()) {
        size_t size = 0;
        const char* text = clang_getFileContents(get(), file, &size);
        source = {take(clang_getFileName(file)), text != nullptr ? std::string(text, size) : std::string()};
    }
    return {&source, offset, static_cast<uint32_t>(length)};
}

Named TranslationUnit::named(CXCursor cursor) {
    Named result{nameOf(cursor)};
    result.where = locate(clang_getCursorLocation(cursor), result.name.size());
    const CXSourceRange comment = clang_Cursor_getCommentRange(cursor);
    if (const Location start = locate(clang_getRangeStart(comment)); start.source != nullptr) {
        const size_t length = offsetOf(clang_getRangeEnd(comment)) - start.offset;
        result.comment = std::string_view(start.source->text).substr(start.offset, length);
    }
    return result;
}

std::vector<std::string> TranslationUnit::dependencies() const {
    struct Search {
        CXTranslationUnit unit;
        std::set<std::string> paths;
    } search{get(), {}};
    const auto collect = [](CXFile file, CXSourceLocation*, unsigned, CXClientData data) {
        Search& found = *static_cast<Search*>(data);
        if (clang_Location_isInSystemHeader(clang_getLocationForOffset(found.unit, file, 0)) != 0) return;
        found.paths.insert(take(clang_getFileName(file)));
    };
    clang_getInclusions(get(), collect, &search);
    return {search.paths.begin(), search.paths.end()};
}

}  // namespace aidlgen::fromcpp
