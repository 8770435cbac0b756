#pragma once

#include <set>
#include <string>
#include <string_view>
#include <unordered_map>

#include "frontend/Model.h"

namespace aidlgen::cpp {

/// The path by which the header of a type is included.
std::string headerOf(const Declaration& declaration);

/// Gives AIDL's names their C++ form, for one header. A name that C++, the library or a sibling has taken gets an
/// underscore appended. Types are always written from `::`, so that no name of the user's can hide one.
class Names {
public:
    /// `a::b` for a type of package `a.b`.
    std::string namespaceOf(const Declaration& declaration);

    /// A type's own name at namespace scope. A nested type is `Outer_Inner` there, and has an alias in `Outer`:
    /// so it can be declared ahead, and defined in any order.
    std::string flat(const Declaration& declaration);
    std::string proxy(const Declaration& interface) { return companion(interface, "Bp"); }
    std::string stub(const Declaration& interface) { return companion(interface, "Bn"); }

    /// `::a::b::name`, for a name in the namespace of `declaration`.
    std::string qualified(const Declaration& declaration, std::string_view name);
    std::string qualified(const Declaration& declaration);

    std::string alias(const Declaration& nested);
    std::string typeParameter(const Declaration& owner, std::string_view name);
    std::string of(const Constant& constant);
    std::string of(const Declaration& owner, const Field& field);
    std::string of(const Declaration& owner, const Method& method);
    std::string of(const Declaration& owner, const Method& method, const Argument& argument);

    /// The names given so far that a macro might replace.
    const std::set<std::string>& likelyMacros() const { return likelyMacros_; }

private:
    /// Where members of one type have the same name, the later kind gives way.
    enum class Rank { TypeParameter, NestedType, Constant, Member, Argument };
    using Scope = std::unordered_map<std::string_view, Rank>;

    std::string companion(const Declaration& interface, std::string_view prefix);
    std::string member(const Declaration& owner, std::string name, Rank rank, bool taken = false);
    const Scope& scopeOf(const Declaration& owner);
    std::string note(std::string name);

    std::unordered_map<const Declaration*, Scope> scopes_;
    std::unordered_map<const Declaration*, std::string> qualified_;
    std::set<std::string> likelyMacros_;
};

}  // namespace aidlgen::cpp
