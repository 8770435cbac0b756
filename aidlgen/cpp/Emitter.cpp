#include "cpp/Emitter.h"

#include "frontend/Printer.h"

namespace aidlgen::cpp {
namespace {

std::string_view builtinType(TypeKind kind, bool inArray) {
    switch (kind) {
    case TypeKind::Boolean: return "bool";
    case TypeKind::Byte: return inArray ? "::std::uint8_t" : "::std::int8_t";
    case TypeKind::Char: return "char16_t";
    case TypeKind::Int: return "::std::int32_t";
    case TypeKind::Long: return "::std::int64_t";
    case TypeKind::Float: return "float";
    case TypeKind::Double: return "double";
    case TypeKind::String: return "::std::string";
    case TypeKind::Binder: return "::binderpp::sp<::binderpp::IBinder>";
    case TypeKind::FileDescriptor: return "::binderpp::UniqueFd";
    case TypeKind::ParcelFileDescriptor: return "::binderpp::ParcelFileDescriptor";
    case TypeKind::ParcelableHolder: return "::binderpp::ParcelableHolder";
    default: return "void";
    }
}

/// What an array or a list holds; any other type itself.
const Type& itemOf(const Type& type) { return type.kind == TypeKind::List ? itemOf(type.arguments.front()) : type; }

/// Whether `@nullable` makes an item of this type optional. An `sp` is nullable as it is, and the wire has no null for
/// a bare descriptor.
bool takesOptional(const Type& item) {
    return !item.isPrimitive() && !item.isEnum() && !item.isBinder() && item.kind != TypeKind::FileDescriptor;
}

std::string optional(std::string_view type) { return concat("::std::optional<", type, '>'); }

std::string integerLiteral(int64_t value) {
    return value == INT64_MIN ? "-9223372036854775807 - 1" : std::to_string(value);
}

}  // namespace

bool needsNonNull(const Type& type) { return itemOf(type).isBinder() && !type.isNullable(); }

std::string Emitter::element(const Declaration& scope, const Type& of, bool inArray) {
    if (of.kind == TypeKind::List) return type(scope, of.arguments.front());
    if (of.kind == TypeKind::Parameter) return names.typeParameter(scope, of.name);
    if (of.kind == TypeKind::ParcelableHolder) include("binderpp/ParcelableHolder.h");
    if (of.declaration == nullptr) return std::string(builtinType(of.kind, inArray));

    usesDeprecated |= commentTag(of.declaration->comment, "@deprecated").has_value();
    std::string name = names.qualified(*of.declaration);
    if (!of.arguments.empty()) {
        append(name, '<', join(of.arguments, ", ", [&](const Type& argument) { return type(scope, argument); }), '>');
    }
    return of.isBinder() ? concat("::binderpp::sp<", name, '>') : name;
}

std::string Emitter::type(const Declaration& scope, const Type& of) {
    if (!of.cppSpelling.empty()) return of.cppSpelling;
    const bool isVector = of.isVector || of.kind == TypeKind::List;
    std::string text = element(scope, of, of.isArray());
    if (of.isOnHeap()) {
        include("binderpp/Box.h");
        return concat("::binderpp::Box<", text, '>');
    }
    if (of.isNullable() && takesOptional(of.kind == TypeKind::List ? of.arguments.front() : of)) text = optional(text);
    if (isVector) text = concat("::std::vector<", text, '>');
    for (size_t i = of.dimensions.size(); i-- > 0;) {
        text = concat("::std::array<", text, ", ", printValue(of.dimensions[i].value), '>');
    }
    return of.isNullable() && (isVector || of.isArray()) ? optional(text) : text;
}

std::string Emitter::value(const Type& of, const Value& given) {
    if (const auto* items = given.as<Value::List>()) {
        const std::string list = join(*items, ", ", [&](const Value& item) { return value(of, item); });
        // The inner braces are those of the built-in array in a std::array.
        return of.isVector || items->empty() ? concat('{', list, '}') : concat("{{", list, "}}");
    }
    if (const auto* integer = given.as<Value::Integer>()) {
        if (of.isEnum()) {
            usesDeprecated |= commentTag(integer->enumerator->comment, "@deprecated").has_value();
            return concat(names.qualified(*of.declaration), "::", names.of(*integer->enumerator));
        }
        return integerLiteral(of.kind == TypeKind::Byte && of.isArray() ? integer->value & 0xff : integer->value);
    }
    if (const auto* text = given.as<std::string>()) return stringLiteral(*text);
    if (const auto* unit = given.as<char16_t>()) {
        return *unit == '\'' || *unit == '\\' ? concat("u'\\", static_cast<char>(*unit), '\'')
                                              : 'u' + printValue(given);
    }
    return printValue(given);  // C++ writes booleans and floating-point numbers as AIDL does.
}

std::string Emitter::document(const Named& named) {
    out.comment(named);
    const std::optional<std::string> why = commentTag(named.comment, "@deprecated");
    if (!why) return {};
    usesDeprecated = true;
    std::string ascii = *why;  // Clang allows no numeric escapes here.
    std::erase_if(ascii, [](char c) { return c < ' ' || c > '~'; });
    return ascii.empty() ? "[[deprecated]] " : concat("[[deprecated(", stringLiteral(ascii), ")]] ");
}

void Emitter::leftOut(std::string_view name, std::string_view obstacle) {
    out.line("// ", name, " is left out: there is no C++ type for ", obstacle, '.');
}

void Emitter::scopeMembers(const Declaration& owner) {
    for (const auto& nested : owner.nested) {
        if (nested->isUnionTag || (nested->kind == DeclarationKind::Enum && !plan.obstacle(*nested).empty())) continue;
        const bool isGeneric = !nested->typeParameters.empty();
        if (isGeneric) out.line("template <class... _aidl_Tags>");
        out.line("using ", names.alias(*nested), " = ", names.qualified(*nested), isGeneric ? "<_aidl_Tags...>;" : ";");
        if (nested->kind != DeclarationKind::Interface) continue;
        const size_t outer = names.flat(owner).size() + 1;
        for (const std::string& companion : {names.proxy(*nested), names.stub(*nested)}) {
            out.line("using ", companion.substr(outer), " = ", names.qualified(*nested, companion), ';');
        }
    }
    out.gap();
    for (const Constant& constant : owner.constants) {
        if (const std::string_view obstacle = plan.obstacle(constant); !obstacle.empty()) {
            leftOut(constant.name, obstacle);
            continue;
        }
        const bool isString = constant.type.kind == TypeKind::String;
        if (isString) include("binderpp/aidl/StringConstant.h");
        const std::string attribute = document(constant);
        out.line(attribute, "static constexpr ",
                 isString ? "::binderpp::aidl::StringConstant" : type(owner, constant.type), ' ', names.of(constant),
                 " = ", value(constant.type, constant.expression.value), ';');
    }
    out.gap();
}

std::string Emitter::finish(std::string_view sourceName) {
    out.enterNamespace("");
    const std::set<std::string>& macros = names.likelyMacros();

    Writer head;
    head.line("// Generated by aidlgen from ", printable(sourceName), ". Do not edit.");
    head.line("#pragma once");
    head.gap();
    for (const std::string& header : includes_) head.line("#include <", header, '>');
    head.gap();
    if (!macros.empty()) head.line("// In case any of these names is a macro.");
    for (const std::string& name : macros) head.line("#pragma push_macro(\"", name, "\")\n#undef ", name);
    head.gap();
    if (usesDeprecated)
        head.line("#pragma GCC diagnostic push\n#pragma GCC diagnostic ignored \"-Wdeprecated-declarations\"");

    if (usesDeprecated) out.line("#pragma GCC diagnostic pop");
    for (const std::string& name : macros) out.line("#pragma pop_macro(\"", name, "\")");
    return concat(head.text(), out.text().empty() ? "" : "\n", out.text());
}

}  // namespace aidlgen::cpp
