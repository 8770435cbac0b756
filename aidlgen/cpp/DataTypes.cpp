// Enums, parcelables and unions.

#include "cpp/Emitter.h"

namespace aidlgen::cpp {
namespace {

Type backingOf(const Declaration& enumeration) {
    Type type;
    type.kind = enumeration.backing();
    return type;
}

/// Writes `template <class A, class B>` for a generic type, and returns `<A, B>`.
std::string templateHead(Emitter& emitter, const Declaration& declaration) {
    if (declaration.typeParameters.empty()) return {};
    std::vector<std::string> parameters;
    parameters.reserve(declaration.typeParameters.size());
    for (const Named& parameter : declaration.typeParameters) {
        parameters.push_back(emitter.names.typeParameter(declaration, parameter.name));
    }
    emitter.out.line("template <class ", join(parameters, ", class "), '>');
    return concat('<', join(parameters, ", "), '>');
}

/// `declaredType` is any way to write the field's type.
std::string initialValue(Emitter& emitter, const Field& field, std::string_view declaredType) {
    const std::string text = emitter.value(field.type, field.initializer->value);
    const bool isOptional = field.type.isNullable() && field.type.isArray();  // Bare braces cannot make one.
    return isOptional ? concat("typename ", declaredType, "::value_type", text) : text;
}

void defineField(Emitter& emitter, const Declaration& owner, const Field& field, bool isRecursive) {
    const Type& type = field.type;
    const TypeKind stored = type.isEnum() ? type.declaration->backing() : type.kind;
    // 32-bit x86 would align these to 4, and so lay the type out differently.
    const bool isWide = owner.annotations.has("FixedSize") && (stored == TypeKind::Long || stored == TypeKind::Double);

    // Even empty braces need the type to be complete. They are there so that `{.x = 1}` draws no warning.
    std::string initializer = isRecursive && (type.isParcelable() || type.kind == TypeKind::List) ? "" : "{}";
    const std::string name = emitter.names.of(owner, field);
    if (field.initializer) initializer = " = " + initialValue(emitter, field, concat("decltype(", name, ')'));
    if (type.kind == TypeKind::ParcelableHolder && owner.isVintf()) initializer = "{::binderpp::Stability::Vintf}";

    const std::string attribute = emitter.document(field);
    emitter.out.line(attribute, isWide ? "alignas(8) " : "", emitter.type(owner, type), ' ', name, initializer, ';');
}

void defineTransfer(Writer& out, std::string_view signature, std::string_view call,
                    const std::vector<std::string>& fields) {
    out.open("::binderpp::status_t ", signature);
    out.list(concat("return _aidl_parcel->", call, '('), fields, ");");
    out.close();
}

void defineParcelable(Emitter& emitter, const Declaration& self, std::string_view head, bool isRecursive) {
    Writer& out = emitter.out;
    out.open("struct ", head);
    emitter.scopeMembers(self);
    std::vector<std::string> fields;
    for (const Field& field : self.fields) {
        defineField(emitter, self, field, isRecursive);
        const std::string name = emitter.names.of(self, field);
        fields.push_back(needsNonNull(field.type) ? concat("::binderpp::nonNull(", name, ')') : name);
    }
    out.gap();
    defineTransfer(out, "writeToParcel(::binderpp::Parcel* _aidl_parcel) const", "writeFields", fields);
    defineTransfer(out, "readFromParcel(const ::binderpp::Parcel* _aidl_parcel)", "readFields", fields);
    out.close("};");
}

void defineUnion(Emitter& emitter, const Declaration& self, std::string_view head, std::string_view arguments) {
    Writer& out = emitter.out;
    Names& names = emitter.names;
    emitter.include("binderpp/aidl/Union.h");
    const std::string tag = names.qualified(*self.nested.front());
    out.line("class ", head,
             " : public ::binderpp::aidl::", self.annotations.has("FixedSize") ? "FixedUnion<" : "Union<");
    out.line("        ", names.qualified(self), arguments, ", ", tag, ',');
    for (const Field& field : self.fields) {
        const std::string type = emitter.type(self, field.type);
        out.line("        ", needsNonNull(field.type) ? concat("::binderpp::aidl::NonNull<", type, '>') : type,
                 &field == &self.fields.back() ? "> {" : ",", "  // ", field.name);
    }
    out.line("public:");
    out.indent();
    out.line("using enum ", tag, ';');
    emitter.scopeMembers(self);
    if (self.fields.front().initializer) out.line(names.flat(self), "();");
    out.close("};");
}

/// What remains of a type that is left out: a scope for its constants and nested types.
void defineScopeOnly(Emitter& emitter, const Declaration& self, std::string_view head) {
    emitter.out.open("struct ", head);
    emitter.scopeMembers(self);
    emitter.leftOut("The rest", emitter.plan.obstacle(self));
    emitter.out.line('~', emitter.names.flat(self), "() = delete;");
    emitter.out.close("};");
}

}  // namespace

void declareAhead(Emitter& emitter, const Declaration& declaration) {
    Names& names = emitter.names;
    if (declaration.kind == DeclarationKind::Enum) return;
    templateHead(emitter, declaration);
    const bool isStruct =
        declaration.kind == DeclarationKind::Parcelable || !emitter.plan.obstacle(declaration).empty();
    emitter.out.line(isStruct ? "struct " : "class ", names.flat(declaration), ';');
    if (declaration.kind != DeclarationKind::Interface) return;
    emitter.out.line("class ", names.proxy(declaration), ';');
    emitter.out.line("class ", names.stub(declaration), ';');
}

void defineEnum(Emitter& emitter, const Declaration& declaration) {
    const Type backing = backingOf(declaration);
    const std::string attribute = emitter.document(declaration);
    emitter.out.open("enum class ", attribute, emitter.names.flat(declaration), " : ",
                     emitter.type(declaration, backing));
    for (const Constant& enumerator : declaration.constants) {
        const std::string mark = emitter.document(enumerator);
        emitter.out.line(emitter.names.of(enumerator), ' ', mark, "= ",
                         emitter.value(backing, enumerator.expression.value), ',');
    }
    emitter.out.close("};");
}

void defineStructured(Emitter& emitter, const Declaration& declaration, bool isRecursive) {
    const std::string head = emitter.document(declaration) + emitter.names.flat(declaration);
    const std::string arguments = templateHead(emitter, declaration);
    if (!emitter.plan.obstacle(declaration).empty()) return defineScopeOnly(emitter, declaration, head);
    emitter.include("binderpp/Parcel.h");
    if (declaration.kind == DeclarationKind::Union) return defineUnion(emitter, declaration, head, arguments);
    defineParcelable(emitter, declaration, head, isRecursive);
}

void defineReflection(Emitter& emitter, const Declaration& declaration) {
    Writer& out = emitter.out;
    Names& names = emitter.names;
    const bool isEnum = declaration.kind == DeclarationKind::Enum;
    std::vector<std::string> labels;
    std::vector<std::string> members;
    for (const Field& field : declaration.fields) {
        labels.push_back(stringLiteral(field.name));
        members.push_back("_aidl_value." + names.of(declaration, field));
    }
    for (size_t i = 0; isEnum && i < declaration.constants.size(); ++i) {
        labels.push_back(stringLiteral(declaration.constants[i].name));
        members.push_back("_aidl_Enum::" + names.of(declaration.constants[i]));
    }

    const bool isGeneric = !declaration.typeParameters.empty();
    const std::string count = std::to_string(labels.size());
    out.line(isGeneric ? "template <class... _aidl_Tags>" : "template <>");
    out.open("struct binderpp::aidl::Reflection<", names.qualified(declaration), isGeneric ? "<_aidl_Tags...>>" : ">");
    out.line("static constexpr ::std::string_view name = ", stringLiteral(declaration.fullName), ';');
    if (!isEnum && declaration.isVintf()) out.line("static constexpr bool vintf = true;");
    out.list(concat("static constexpr ::std::array<const char*, ", count, "> names{"), labels, "};");
    if (isEnum) {
        out.line("using _aidl_Enum = ", names.qualified(declaration), ';');
        out.list(concat("static constexpr ::std::array<_aidl_Enum, ", count, "> values{"), members, "};");
    } else if (declaration.kind == DeclarationKind::Parcelable) {
        out.open("static auto fields(const auto&", members.empty() ? ")" : " _aidl_value)");
        out.list("return ::std::tie(", members, ");");
        out.close();
    }
    out.close("};");
}

void defineUnionConstructor(Emitter& emitter, const Declaration& declaration) {
    const Field& first = declaration.fields.front();
    const std::string name = emitter.names.flat(declaration);
    const std::string arguments = templateHead(emitter, declaration);
    emitter.out.open("inline ", name, arguments, "::", name, "()");
    emitter.out.line(arguments.empty() ? "set<" : "this->template set<", emitter.names.of(declaration, first), ">(",
                     initialValue(emitter, first, emitter.type(declaration, first.type)), ");");
    emitter.out.close();
}

}  // namespace aidlgen::cpp
