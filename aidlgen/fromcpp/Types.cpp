// The part of the Reader that maps uses of C++ types, and their values, to AIDL's.

#include <algorithm>
#include <cmath>

#include "fromcpp/Reader.h"
#include "frontend/Printer.h"
#include "frontend/Text.h"
#include "frontend/TokenStream.h"

namespace aidlgen::fromcpp {
namespace {

Type declared(const Declaration* declaration, Location use) {
    return {.name = declaration->fullName, .where = use, .kind = TypeKind::Declared, .declaration = declaration};
}

Type nullable(Type type) {
    if (!type.isNullable() && type.kind != TypeKind::Missing) annotate(type.annotations, "nullable", type.where);
    return type;
}

CXType firstArgumentOf(CXType type) { return clang_getCanonicalType(clang_Type_getTemplateArgumentAsType(type, 0)); }
std::string templateNameOf(CXType type) { return qualifiedNameOf(clang_getTypeDeclaration(type)); }

/// The AIDL type with the same bytes on the wire; `Missing` for what is not a number.
TypeKind numberKind(CXType type) {
    switch (type.kind) {
    case CXType_Void: return TypeKind::Void;
    case CXType_Bool: return TypeKind::Boolean;
    case CXType_Char16: return TypeKind::Char;
    case CXType_Float: return TypeKind::Float;
    case CXType_Double: return TypeKind::Double;
    default: break;
    }
    const long long size = clang_Type_getSizeOf(type);
    if (type.kind < CXType_Char_U || type.kind > CXType_Int128 || size > 8) return TypeKind::Missing;
    return size == 1 ? TypeKind::Byte : size == 8 ? TypeKind::Long : TypeKind::Int;
}

/// Why Boost.PFR cannot take the class apart; empty if it can.
std::string_view whyNotPlain(CXCursor record) {
    if (clang_Cursor_isAnonymous(record) != 0) return "it has no name";
    for (const CXCursor member : membersOf(record)) {
        if (member.kind == CXCursor_CXXBaseSpecifier) return "it has a base class";
        if (member.kind == CXCursor_Constructor) return "it has a constructor";
        if (clang_CXXMethod_isVirtual(member) != 0) return "it has a virtual method";
        if (member.kind == CXCursor_FieldDecl && clang_getCXXAccessSpecifier(member) != CX_CXXPublic)
            return "it has a field that is not public";
    }
    return {};
}

bool marshalsItself(CXCursor record) {
    const std::vector<CXCursor> members = membersOf(record);
    return std::any_of(members.begin(), members.end(), [](CXCursor member) {
        if (member.kind != CXCursor_CXXBaseSpecifier) return nameOf(member) == "writeToParcel";
        const CXType base = clang_getCanonicalType(clang_getCursorType(member));
        return base.kind == CXType_Record && marshalsItself(clang_getTypeDeclaration(base));
    });
}

/// Calls `visit` with every expression under `cursor`.
void forEachExpression(CXCursor cursor, const auto& visit) {
    for (const CXCursor child : childrenOf(cursor)) {
        if (clang_isExpression(child.kind) == 0) continue;
        visit(child);
        forEachExpression(child, visit);
    }
}

std::optional<Expression> numberOf(CXCursor variable, const Type& type) {
    const std::unique_ptr<void, decltype(&clang_EvalResult_dispose)> result(clang_Cursor_Evaluate(variable),
                                                                            clang_EvalResult_dispose);
    const CXEvalResultKind kind = result ? clang_EvalResult_getKind(result.get()) : CXEval_UnExposed;
    if (kind == CXEval_Float) {
        const double real = clang_EvalResult_getAsDouble(result.get());
        if (!std::isfinite(real)) return std::nullopt;
        Expression expression =
            literal(printValue({Value::Real{std::abs(real), type.kind == TypeKind::Float}}), type.where);
        if (std::signbit(real)) expression.steps.push_back({Expression::Step::Kind::Unary, type.where, "-"});
        return expression;
    }
    if (kind != CXEval_Int) return std::nullopt;

    const int64_t whole = clang_EvalResult_getAsLongLong(result.get());
    const TypeKind stored = type.isEnum() ? TypeKind::Missing : type.kind;
    if (stored == TypeKind::Byte) return integerLiteral(static_cast<int8_t>(whole), type.where);
    if (stored == TypeKind::Int) return integerLiteral(static_cast<int32_t>(whole), type.where);
    if (stored == TypeKind::Long || stored == TypeKind::Boolean) return integerLiteral(whole, type.where);
    if (stored == TypeKind::Char && (whole == 0 || (whole >= ' ' && whole <= '~'))) {
        return literal(printValue({static_cast<char16_t>(whole)}), type.where);
    }
    return std::nullopt;
}

/// The enumerator that is all there is to the initializer of `variable`.
std::optional<Expression> enumeratorOf(CXCursor variable, const Type& type) {
    std::vector<CXCursor> parts;
    forEachExpression(variable, [&](CXCursor part) {
        if (part.kind != CXCursor_InitListExpr && part.kind != CXCursor_UnexposedExpr) parts.push_back(part);
    });
    if (parts.size() != 1 || clang_getCursorReferenced(parts[0]).kind != CXCursor_EnumConstantDecl) return std::nullopt;
    const std::string name = nameOf(parts[0]);
    const std::string reference = qualify(type.name, isAidlKeyword(name) ? name + '_' : name);
    return Expression{type.where, {{Expression::Step::Kind::Reference, type.where, reference}}};
}

}  // namespace

Expression literal(std::string text, Location where) {
    return {where, {{Expression::Step::Kind::Literal, where, std::move(text)}}};
}

Expression integerLiteral(int64_t value, Location where) {
    return literal(std::to_string(static_cast<uint64_t>(value)) + "u64", where);
}

void annotate(Annotations& annotations, std::string name, Location where, std::string key, std::string value) {
    Annotation& annotation = annotations.emplace_back();
    annotation.name = std::move(name);
    annotation.where = where;
    if (key.empty()) return;
    Annotation::Parameter& parameter = annotation.parameters.emplace_back();
    parameter.name = std::move(key);
    parameter.expression = literal(std::move(value), where);
}

std::optional<std::string> stringUnder(CXCursor cursor) {
    std::vector<std::string> found;
    forEachExpression(cursor, [&](CXCursor part) {
        if (part.kind == CXCursor_StringLiteral) found.push_back(nameOf(part));
    });
    if (found.size() != 1) return std::nullopt;
    const size_t start = found[0].find('"') + 1;
    std::string text = found[0].substr(start, found[0].size() - 1 - start);
    return isPlainText(text) ? std::optional(std::move(text)) : std::nullopt;
}

Type Reader::refuse(CXType type, Location use, std::string_view why) {
    diagnostics_.error(use, msg::kCannotTravel, spellingOf(type), why);
    return {.name = spellingOf(type), .where = use};
}

// The library marshals more than AIDL can say. In the service's description, such a type is one without a body.
Type Reader::beyondAidl(CXType type, Location use, std::string_view why) {
    if (needsAidl_) diagnostics_.error(use, msg::kBeyondAidl, spellingOf(type), why);
    if (cppOnly_ == nullptr) {
        Declaration& standIn = declareTopLevel({{}, use, {}}, DeclarationKind::Opaque, "binderpp.CppOnly");
        standIn.cppHeader = "binderpp/Parcel.h";
        standIn.cppName = "void";
        cppOnly_ = &standIn;
    }
    return declared(cppOnly_, use);
}

Type Reader::readType(CXType written, Location use) {
    const CXType type = clang_getCanonicalType(written);
    if (const TypeKind kind = numberKind(type); kind != TypeKind::Missing) return builtinType(kind, use);
    if (type.kind == CXType_Enum) {
        const CXCursor enumeration = clang_getTypeDeclaration(type);
        const std::vector<CXCursor> members = childrenOf(enumeration);
        const bool hasNames = std::any_of(members.begin(), members.end(),
                                          [](CXCursor each) { return each.kind == CXCursor_EnumConstantDecl; });
        if (hasNames && clang_Cursor_isAnonymous(enumeration) == 0) return declared(readEnum(enumeration), use);
        return readType(clang_getEnumDeclIntegerType(enumeration), use);
    }
    if (type.kind == CXType_ConstantArray || type.kind == CXType_IncompleteArray)
        return refuse(written, use, "use std::array or std::vector");
    if (type.kind == CXType_Pointer || type.kind == CXType_LValueReference) {
        return refuse(written, use,
                      "an address means nothing in another process, so pass the value, or an sp of an interface");
    }
    if (type.kind != CXType_Record) return refuse(written, use, "it has no form on the wire");
    if (depth_ == kMaxDepth) return refuse(written, use, "types nest too deeply here");
    ++depth_;
    Type result = readClass(type, use);
    --depth_;
    return result;
}

Type Reader::readClass(CXType type, Location use) {
    const std::string name = templateNameOf(type);
    if (name == "std::vector" || name == "std::array") return readArray(type, name == "std::vector", use);
    if (name == "std::optional" || name == "binderpp::Box") return readOptional(type, use);
    if (name == "binderpp::UniqueFd") return builtinType(TypeKind::FileDescriptor, use);
    if (name == "binderpp::ParcelableHolder") return builtinType(TypeKind::ParcelableHolder, use);
    if (isOneOf(name, "binderpp::ParcelFileDescriptor binderpp::SharedMemory"))
        return builtinType(TypeKind::ParcelFileDescriptor, use);
    if (name == "std::basic_string" && isOneOf(spellingOf(firstArgumentOf(type)), "char char16_t"))
        return builtinType(TypeKind::String, use);
    if (isOneOf(name, "std::basic_string_view std::span"))
        return refuse(type, use, "it owns nothing, so use std::string or std::vector");
    if (name != "binderpp::sp") return readUserClass(type, use);

    const CXCursor target = clang_getTypeDeclaration(firstArgumentOf(type));
    if (qualifiedNameOf(target) == "binderpp::IBinder") return nullable(builtinType(TypeKind::Binder, use));
    if (isInterface(target)) return nullable(declared(readInterface(target), use));
    return refuse(type, use, "only an sp of IBinder can, or of an interface whose definition the header includes");
}

Type Reader::readUserClass(CXType type, Location use) {
    const CXCursor record = clang_getTypeDeclaration(type);
    if (typesWithCodec_.contains(spellingOf(clang_getCursorType(record))) || marshalsItself(record)) {
        if (templateNameOf(type).starts_with("std::")) return beyondAidl(type, use, "only its Codec knows its bytes");
        const Declaration* done = known(record);
        return declared(done != nullptr ? done : &declare(record, DeclarationKind::Opaque), use);
    }
    if (templateNameOf(type).starts_with("std::")) {
        return refuse(type, use, "of the standard library only string, u16string, vector, array and optional do");
    }
    if (!isRecord(record)) return refuse(type, use, "a union does not say which member it holds");
    if (clang_Type_getSizeOf(type) < 0) return refuse(type, use, "the header does not define it");
    if (const std::string_view why = whyNotPlain(record); !why.empty()) {
        return refuse(type, use,
                      concat(why, ", so make it a plain struct, or give it writeToParcel and readFromParcel"));
    }
    return declared(readAggregate(record), use);
}

Type Reader::readArray(CXType type, bool isVector, Location use) {
    Type item = readType(firstArgumentOf(type), use);
    if (item.kind == TypeKind::Missing) return item;
    if (item.isVector || (isVector && item.isArray()) || item.isOnHeap() || item.kind == TypeKind::ParcelableHolder) {
        return beyondAidl(type, use, "AIDL has no array of such items, so wrap them in a struct");
    }
    item.isVector = isVector;
    if (!isVector) {
        // Before 16, libclang gives a class template's numbers in no other way.
        const std::string spelling = spellingOf(type);
        const size_t start = spelling.rfind(", ") + 2;
        item.dimensions.insert(
            item.dimensions.begin(),
            literal(spelling.substr(start, spelling.find_first_not_of("0123456789", start) - start), use));
    }
    return item;
}

Type Reader::readOptional(CXType type, Location use) {
    Type value = readType(firstArgumentOf(type), use);
    if (value.kind == TypeKind::Missing) return value;
    const bool hasNull = value.isArray() || value.isParcelable() || value.kind == TypeKind::String ||
                         value.kind == TypeKind::ParcelFileDescriptor;
    if (!hasNull || isOneOf(templateNameOf(firstArgumentOf(type)), "std::optional binderpp::Box")) {
        return refuse(type, use, "the wire has a null only for strings, arrays, structs and ParcelFileDescriptor");
    }
    if (templateNameOf(type) == "std::optional" || !value.isParcelable() || value.isArray())
        return nullable(std::move(value));
    annotate(value.annotations, "nullable", use, "heap", "true");
    return value;
}

std::optional<Expression> Reader::readValue(CXCursor variable, const Type& type) {
    const Named named = unit_.named(variable);
    const unsigned end = offsetOf(clang_getRangeEnd(clang_getCursorExtent(variable)));
    const size_t start = std::min<size_t>(named.where.offset + named.name.size(), end);
    std::string written = named.where.source->text.substr(start, end - start);
    std::erase_if(written, [](char c) { return c <= ' ' || c == '=' || c == '{' || c == '}'; });
    const bool isField = variable.kind == CXCursor_FieldDecl;
    if (type.kind == TypeKind::Missing || (isField && (written.empty() || isOneOf(written, "nullptr std::nullopt"))))
        return std::nullopt;

    std::optional<Expression> value;
    if (type.kind == TypeKind::String && !type.isArray()) {
        if (const auto text = stringUnder(variable)) value = literal(concat('"', *text, '"'), named.where);
    } else if (!type.isArray()) {
        value = type.isEnum() ? enumeratorOf(variable, type) : numberOf(variable, type);
    }
    if (!value && isField && needsAidl_) diagnostics_.warning(named.where, msg::kDefaultDropped, named.name);
    return value;
}

}  // namespace aidlgen::fromcpp
