#include "cpp/Names.h"

#include <algorithm>
#include <unordered_set>

#include "frontend/Printer.h"
#include "frontend/Text.h"

namespace aidlgen::cpp {
namespace {

constexpr std::string_view kKeywords =
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class compl "
    "concept const consteval constexpr constinit const_cast continue co_await co_return co_yield contract_assert "
    "decltype default defined delete do double dynamic_cast else enum explicit export extern false float for friend "
    "goto if inline int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected "
    "public register reinterpret_cast requires return short signed sizeof static static_assert static_cast struct "
    "switch template this thread_local throw true try typedef typeid typename typeof union unsigned using virtual void "
    "volatile wchar_t while xor xor_eq";

/// Macros that break the custom of capitals: those of the C library, the compilers, X11 and Qt.
constexpr std::string_view kQuietMacros =
    "alloca assert be16toh be32toh be64toh complex errno h_addr h_errno htobe16 htobe32 htobe64 htole16 htole32 "
    "htole64 htonl htons i386 le16toh le32toh le64toh linux major makedev math_errhandling max min minor mips ntohl "
    "ntohs offsetof s6_addr sa_handler sa_sigaction sched_priority setjmp si_addr si_band si_fd si_int si_pid si_ptr "
    "si_status si_uid si_value sigmask st_atime st_ctime st_mtime stderr stdin stdout unix va_arg va_copy va_end "
    "va_start Always Bool False None Status Success True emit foreach forever signals slots";

constexpr std::string_view kTakenInNamespace = "toString";
constexpr std::string_view kTakenInParcelable = "writeToParcel readFromParcel";
constexpr std::string_view kTakenInUnion = "writeToParcel readFromParcel getTag get getIf set make visit TypeOf";
constexpr std::string_view kTakenInInterface =
    "descriptor Proxy Methods Interface BpInterface BnInterface asInterface asBinder onAsBinder onTransact onFirstRef "
    "onLastStrongRef queryLocalInterface getInterfaceDescriptor getInterfaceVersion getInterfaceHash "
    "callerHasPermission";

/// Virtual functions of `BBinder`, which a service's method of the same signature would override by accident.
bool overridesBinder(const Method& method) {
    const std::string types = join(method.arguments, ",", [](const Argument& each) { return printType(each.type); });
    if (method.name == "dump") return types == "int,String[]" || types == "int,List<String>";
    if (method.name == "onShellCommand") return method.arguments.size() == 4;
    return types.empty() &&
           isOneOf(method.name, "pingBinder isBinderAlive localBinder remoteBinder getExtension getDebugPid");
}

std::unordered_set<std::string_view> wordsOf(std::string_view list) {
    std::unordered_set<std::string_view> words;
    while (!list.empty()) words.insert(takeUntil(list, ' '));
    return words;
}

/// A keyword, or a name of the kind that the compiler or the generated code keeps for itself.
bool isReserved(std::string_view name) {
    static const auto keywords = wordsOf(kKeywords);
    if (name.starts_with("__")) return !name.ends_with("___");
    return keywords.contains(name) || name == "_Pragma" || name == "_aidl_parcel" || name == "_aidl_describe";
}

bool isLikelyMacro(std::string_view name) {
    static const auto quiet = wordsOf(kQuietMacros);
    return std::none_of(name.begin(), name.end(), isLower) || quiet.contains(name);
}

/// The name before escaping. As on Android, `interface Foo` becomes `IFoo`.
std::string plainName(const Declaration& declaration) {
    std::string name(lastComponent(declaration.name));
    const bool hasPrefix = name.size() >= 2 && name[0] == 'I' && isUpper(name[1]);
    const bool isOurs = declaration.cppName.empty();
    return declaration.kind == DeclarationKind::Interface && !hasPrefix && isOurs ? 'I' + name : name;
}

std::string flatName(const Declaration& declaration) {
    if (declaration.parent != nullptr) return concat(flatName(*declaration.parent), '_', plainName(declaration));
    std::string name = plainName(declaration);
    while (isReserved(name) || name == kTakenInNamespace) name += '_';
    return name;
}

std::string companionName(const Declaration& interface, std::string_view prefix) {
    const std::string name = plainName(interface);
    const std::string outer = interface.parent != nullptr ? flatName(*interface.parent) + '_' : "";
    return concat(outer, prefix, name.size() >= 2 && name[0] == 'I' && isUpper(name[1]) ? name.substr(1) : name);
}

/// Whether the generated class, or its bases, use this name.
bool isTakenIn(const Declaration& owner, std::string_view name) {
    switch (owner.kind) {
    case DeclarationKind::Interface:
        if (name.starts_with('B') || owner.parent != nullptr) {
            if (name == companionName(owner, "Bp") || name == companionName(owner, "Bn")) return true;
        }
        return isOneOf(name, kTakenInInterface) || name == flatName(owner);
    case DeclarationKind::Union: return isOneOf(name, kTakenInUnion) || name == flatName(owner);
    case DeclarationKind::Parcelable: return isOneOf(name, kTakenInParcelable) || name == flatName(owner);
    default: return false;
    }
}

}  // namespace

std::string headerOf(const Declaration& declaration) {
    if (!declaration.cppHeader.empty()) return declaration.cppHeader;
    return pathOfName(declaration.topLevel().fullName, ".h");
}

std::string Names::note(std::string name) {
    if (isLikelyMacro(name)) likelyMacros_.insert(name);
    return name;
}

std::string Names::namespaceOf(const Declaration& declaration) {
    const Declaration& top = declaration.topLevel();
    if (top.kind != DeclarationKind::Opaque && !declaration.cppName.empty()) return declaration.cppNamespace;
    std::string result;
    for (std::string_view package = qualifierOf(top.fullName); !package.empty();) {
        std::string part(takeUntil(package, '.'));
        while (isReserved(part) || part == kTakenInNamespace || (result.empty() && part == "std")) part += '_';
        append(result, result.empty() ? "" : "::", note(std::move(part)));
    }
    return result;
}

std::string Names::flat(const Declaration& declaration) { return note(flatName(declaration)); }

std::string Names::companion(const Declaration& interface, std::string_view prefix) {
    return prefix == "Bp" && !interface.cppProxy.empty() ? interface.cppProxy : companionName(interface, prefix);
}

std::string Names::qualified(const Declaration& declaration, std::string_view name) {
    const std::string space = namespaceOf(declaration);
    return concat("::", space, space.empty() ? "" : "::", name);
}

std::string Names::qualified(const Declaration& declaration) {
    std::string& name = qualified_[&declaration];
    if (name.empty())
        name = declaration.cppName.empty() ? qualified(declaration, flat(declaration)) : declaration.cppName;
    return name;
}

const Names::Scope& Names::scopeOf(const Declaration& owner) {
    Scope& scope = scopes_[&owner];
    if (!scope.empty()) return scope;
    for (const Named& parameter : owner.typeParameters) scope.emplace(parameter.name, Rank::TypeParameter);
    for (const auto& nested : owner.nested) scope.emplace(nested->name, Rank::NestedType);
    for (const Constant& constant : owner.constants) scope.emplace(constant.name, Rank::Constant);
    for (const Field& field : owner.fields) scope.emplace(field.name, Rank::Member);
    // An argument may have a method's name, so methods rank with arguments here.
    for (const Method& method : owner.methods) scope.emplace(method.name, Rank::Argument);
    return scope;
}

std::string Names::member(const Declaration& owner, std::string name, Rank rank, bool taken) {
    const Scope& scope = scopeOf(owner);
    const auto sibling = scope.find(name);
    if (sibling != scope.end() && sibling->second < rank) {
        name = member(owner, name, sibling->second);  // The sibling may have been renamed itself.
        taken = true;
    }
    if (taken || isReserved(name) || isTakenIn(owner, name)) {
        do {
            name += '_';
        } while (isReserved(name) || isTakenIn(owner, name) || scope.contains(name));
    }
    return note(std::move(name));
}

std::string Names::alias(const Declaration& nested) {
    return member(*nested.parent, plainName(nested), Rank::NestedType);
}

std::string Names::typeParameter(const Declaration& owner, std::string_view name) {
    return member(owner, std::string(name), Rank::TypeParameter);
}

std::string Names::of(const Constant& constant) {
    const Declaration& owner = *constant.owner;
    if (owner.isUnionTag) return member(*owner.parent, constant.name, Rank::Member);
    return member(owner, constant.name, Rank::Constant);
}

std::string Names::of(const Declaration& owner, const Field& field) { return member(owner, field.name, Rank::Member); }

std::string Names::of(const Declaration& owner, const Method& method) {
    if (!owner.cppName.empty()) return method.name;
    return member(owner, method.name, Rank::Member, overridesBinder(method));
}

std::string Names::of(const Declaration& owner, const Method& method, const Argument& argument) {
    std::string name = member(owner, argument.name, Rank::Argument, isOneOf(argument.name, "VERSION HASH"));
    const auto isAnother = [&](const Argument& other) { return &other != &argument && other.name == name; };
    while (name != argument.name && std::any_of(method.arguments.begin(), method.arguments.end(), isAnother))
        name += '_';
    return name;
}

}  // namespace aidlgen::cpp
