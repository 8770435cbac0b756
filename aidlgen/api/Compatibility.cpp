#include "api/Compatibility.h"

#include <algorithm>
#include <unordered_map>

#include "frontend/Printer.h"
#include "frontend/Text.h"

namespace aidlgen::api {
namespace {

/// Annotations that may come and go between versions.
constexpr std::string_view kFreeAnnotations =
    "nullable SensitiveData SuppressWarnings RustDerive JavaDerive JavaDefault JavaDelegator JavaOnlyImmutable "
    "JavaPassthrough JavaSuppressLint";

std::string bindingAnnotations(const Annotations& annotations) {
    std::vector<std::string> texts;
    for (const Annotation& annotation : annotations) {
        const std::string text = printAnnotation(annotation);
        if (!isOneOf(annotation.name, kFreeAnnotations) && text != "@Backing(type=\"byte\")") texts.push_back(text);
    }
    std::sort(texts.begin(), texts.end());
    return texts.empty() ? "none" : join(texts, " ");
}

std::string_view directionOf(const Argument& argument) {
    return !argument.isReturned() ? "in" : argument.isSent() ? "inout" : "out";
}

std::string defaultOf(const Field& field) { return field.initializer ? printExpression(*field.initializer) : "none"; }

/// Whether the field starts as zero, which it does with no default too.
bool startsAsZero(const Field& field) {
    if (!field.initializer) return true;
    const auto* integer = field.initializer->value.as<Value::Integer>();
    return integer != nullptr ? integer->value == 0 : isOneOf(defaultOf(field), "false 0.0 0.0f '\\0'");
}

std::string kindOf(const Declaration& type) {
    return concat(type.keyword(), type.kind == DeclarationKind::Opaque ? " without a body" : "");
}

template <typename Member>
std::unordered_map<std::string_view, const Member*> byName(const std::vector<Member>& members) {
    std::unordered_map<std::string_view, const Member*> index;
    for (const Member& member : members) index.emplace(member.name, &member);
    return index;
}

/// Compares two versions of one type.
class Comparison {
public:
    Comparison(const Declaration& older, const Declaration& newer, Diagnostics& diagnostics)
        : older_(older), newer_(newer), diagnostics_(diagnostics) {}

    void run() {
        if (!same("kind", older_, newer_, kindOf(older_), kindOf(newer_))) return;
        same("annotations", older_, newer_, bindingAnnotations(older_.annotations),
             bindingAnnotations(newer_.annotations));
        same("number of type parameters", older_, newer_, older_.typeParameters.size(), newer_.typeParameters.size());
        compareByName(older_.methods, newer_.methods, "method");
        compareByName(older_.constants, newer_.constants,
                      older_.kind == DeclarationKind::Enum ? "enumerator" : "constant");
        compareFields();
    }

private:
    bool same(std::string_view what, const Named& was, const Named& is, const auto& before, const auto& after) {
        if (before == after) return true;
        diagnostics_.error(is.where, msg::kApiChanged, what, is.name, before, after)
            .note(was.where, msg::kOldVersionHere);
        return false;
    }

    void sameType(const Named& was, const Named& is, const Type& before, const Type& after) {
        same("type", was, is, printType(before), printType(after));
        same("annotations", was, is, bindingAnnotations(before.annotations), bindingAnnotations(after.annotations));
    }

    void removed(std::string_view what, const Named& member) {
        diagnostics_.error(member.where, msg::kApiRemoved, what, qualify(older_.fullName, member.name))
            .note(newer_.where, msg::kNewVersionHere);
    }

    void compareByName(const auto& before, const auto& after, std::string_view what) {
        const auto index = byName(after);
        for (const auto& was : before) {
            const auto found = index.find(was.name);
            found != index.end() ? compare(was, *found->second) : removed(what, was);
        }
    }

    void compare(const Constant& was, const Constant& is) {
        sameType(was, is, was.type, is.type);
        same("value", was, is, printExpression(was.expression), printExpression(is.expression));
    }

    void compare(const Method& was, const Method& is) {
        same("id", was, is, was.id, is.id);
        if (is.oneway && !was.oneway) same("kind", was, is, std::string_view("two-way"), std::string_view("oneway"));
        sameType(was, is, was.result, is.result);
        if (!same("number of arguments", was, is, was.arguments.size(), is.arguments.size())) return;
        for (size_t i = 0; i < was.arguments.size(); ++i) {
            const Argument& before = was.arguments[i];
            const Argument& after = is.arguments[i];
            sameType(before, after, before.type, after.type);
            same("direction", before, after, directionOf(before), directionOf(after));
        }
    }

    /// Fields travel by position, so one may be renamed but not moved.
    void compareFields() {
        const auto index = byName(newer_.fields);
        const size_t count = older_.fields.size();
        for (size_t i = 0; i < count; ++i) {
            const Field& was = older_.fields[i];
            const auto namesake = index.find(was.name);
            if (namesake != index.end()) {
                const auto position = static_cast<size_t>(namesake->second - newer_.fields.data());
                if (!same("position", was, *namesake->second, i + 1, position + 1)) continue;
            } else if (newer_.fields.size() < count) {
                removed("field", was);
                continue;
            }
            const Field& is = newer_.fields[i];
            sameType(was, is, was.type, is.type);
            if (!startsAsZero(was) || !startsAsZero(is)) same("default", was, is, defaultOf(was), defaultOf(is));
        }
        for (size_t i = count; i < newer_.fields.size(); ++i) checkAdded(newer_.fields[i]);
    }

    /// An old peer does not send the field, so it needs a value that can stand for "not sent".
    void checkAdded(const Field& field) {
        if (older_.annotations.has("FixedSize"))
            return void(diagnostics_.error(field.where, msg::kApiFixedSize, field.name, older_.name));
        const Type& type = field.type;
        if (newer_.kind == DeclarationKind::Union || field.initializer || type.isNullable()) return;
        if (!type.isArray() && (type.isPrimitive() || type.kind == TypeKind::ParcelableHolder)) return;
        if (!type.isArray() && type.isEnum()) {
            const auto isZero = [](const Constant& enumerator) {
                return printExpression(enumerator.expression) == "0";
            };
            if (std::any_of(type.declaration->constants.begin(), type.declaration->constants.end(), isZero)) return;
        }
        Diagnostic& error = diagnostics_.error(field.where, msg::kApiNewField, field.name);
        if (type.kind == TypeKind::Missing && !type.isArray()) error.note({}, msg::kApiUnknownEnum, type.name);
    }

    const Declaration& older_;
    const Declaration& newer_;
    Diagnostics& diagnostics_;
};

/// Calls `visit` with each type of the inputs of `from` and its namesake among those of `to`, or null.
void forEachPair(const Frontend& from, const Frontend& to, const auto& visit) {
    for (const File* file : from.inputs()) {
        for (const Declaration* type : allDeclarations(*file)) {
            const Declaration* other = to.find(type->fullName);
            if (!type->isUnionTag) visit(*type, other != nullptr && other->file->isInput ? other : nullptr);
        }
    }
}

}  // namespace

void checkCompatible(const Frontend& older, const Frontend& newer, Diagnostics& diagnostics) {
    forEachPair(older, newer, [&](const Declaration& was, const Declaration* is) {
        if (is != nullptr) return Comparison(was, *is, diagnostics).run();
        diagnostics.error(was.where, msg::kApiRemoved, "type", was.fullName);
    });
}

void checkEqual(const Frontend& older, const Frontend& newer, Diagnostics& diagnostics) {
    forEachPair(older, newer, [&](const Declaration& was, const Declaration* is) {
        if (is == nullptr) return void(diagnostics.error(was.where, msg::kApiRemoved, "type", was.fullName));
        if (was.parent != nullptr) return;
        const std::string before = printDeclaration(was, Comments::None);
        const std::string after = printDeclaration(*is, Comments::None);
        for (std::string_view a = before, b = after; a != b;) {
            const std::string_view oldLine = takeUntil(a, '\n');
            const std::string_view newLine = takeUntil(b, '\n');
            if (oldLine == newLine) continue;
            diagnostics.error(is->where, msg::kApiDiffers, is->fullName, trim(oldLine), trim(newLine))
                .note(was.where, msg::kOldVersionHere);
            return;
        }
    });
    forEachPair(newer, older, [&](const Declaration& is, const Declaration* was) {
        if (was == nullptr && is.parent == nullptr) diagnostics.error(is.where, msg::kApiAdded, is.fullName);
    });
}

}  // namespace aidlgen::api
