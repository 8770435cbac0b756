#include "fromcpp/Attributes.h"

#include <utility>

#include "frontend/Text.h"

namespace aidlgen::fromcpp {

Attributes::Attributes(TranslationUnit& unit, CXCursor record) {
    CXToken* tokens = nullptr;
    unsigned count = 0;
    clang_tokenize(unit.get(), clang_getCursorExtent(record), &tokens, &count);
    std::string previous[2];
    int brackets = 0;
    for (unsigned i = 0; i < count; ++i) {
        if (clang_getTokenKind(tokens[i]) == CXToken_Comment) continue;
        std::string text = fromcpp::take(clang_getTokenSpelling(unit.get(), tokens[i]));
        const Location where = unit.locate(clang_getTokenLocation(unit.get(), tokens[i]), text.size());
        brackets += text == "[" ? 1 : text == "]" ? -1 : 0;
        if (brackets >= 2 && previous[0] == "binderpp" && isOneOf(previous[1], ":: :"))
            attributes_.push_back({text, where});
        if (brackets == 0 && isOneOf(text, "( ) { } , ;")) marks_.push_back({where.offset, text[0]});
        previous[0] = std::exchange(previous[1], std::move(text));
    }
    clang_disposeTokens(unit.get(), tokens, count);
}

std::pair<unsigned, unsigned> Attributes::reachOf(CXCursor declaration) const {
    const CXSourceRange extent = clang_getCursorExtent(declaration);
    const unsigned start = offsetOf(clang_getRangeStart(extent));
    if (isRecord(declaration)) return {start, offsetOf(clang_getCursorLocation(declaration))};

    const unsigned end = offsetOf(clang_getRangeEnd(extent));
    const std::string_view bounds = declaration.kind == CXCursor_ParmDecl ? "(,)" : "{;}";
    unsigned first = 0;
    for (const Mark& mark : marks_) {
        if (bounds.find(mark.symbol) == bounds.npos) continue;
        if (mark.offset < start) first = mark.offset;
        if (mark.offset >= end) return {first, mark.offset};
    }
    return {first, end};
}

bool Attributes::take(CXCursor declaration, std::string_view name) {
    bool found = false;
    const auto [first, last] = reachOf(declaration);
    for (Attribute& attribute : attributes_) {
        if (attribute.name != name || attribute.where.offset < first || attribute.where.offset > last) continue;
        found = attribute.taken = true;
    }
    for (const CXCursor child : childrenOf(declaration)) {
        found |= child.kind == CXCursor_AnnotateAttr && nameOf(child) == concat("binderpp::", name);
    }
    return found;
}

void Attributes::reportUnused(Diagnostics& diagnostics) const {
    for (const Attribute& attribute : attributes_) {
        if (attribute.taken) continue;
        diagnostics.error(attribute.where, msg::kBadAttribute, attribute.name,
                          attribute.name == "out"      ? "belongs on a parameter of a remote method"
                          : attribute.name == "oneway" ? "belongs on a remote method or on its interface"
                                                       : "is unknown: there are binderpp::out and binderpp::oneway");
    }
}

}  // namespace aidlgen::fromcpp
