#pragma once

#include <string_view>
#include <vector>

#include "fromcpp/Clang.h"

namespace aidlgen::fromcpp {

/// The `[[binderpp::...]]` attributes in one class. Clang drops attributes that it does not know, so they are read from
/// the tokens. `[[clang::annotate("binderpp::...")]]` counts too, and can come from a macro.
class Attributes {
public:
    Attributes(TranslationUnit& unit, CXCursor record);

    /// Whether the class, a method or a parameter has the attribute.
    bool take(CXCursor declaration, std::string_view name);

    /// Reports those that nothing took: to ignore one would silently change what travels.
    void reportUnused(Diagnostics& diagnostics) const;

private:
    struct Attribute {
        std::string name;
        Location where;
        bool taken = false;
    };
    /// A bracket, a comma or a semicolon.
    struct Mark {
        unsigned offset;
        char symbol;
    };

    /// The stretch of the file that belongs to a declaration, with attributes before and after it.
    std::pair<unsigned, unsigned> reachOf(CXCursor declaration) const;

    std::vector<Attribute> attributes_;
    std::vector<Mark> marks_;
};

}  // namespace aidlgen::fromcpp
