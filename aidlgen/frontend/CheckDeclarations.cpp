#include <unordered_map>

#include "frontend/Graph.h"
#include "frontend/Passes.h"
#include "frontend/Printer.h"
#include "frontend/Text.h"

namespace aidlgen {
namespace {

constexpr std::string_view kJavaKeywords =
    "abstract assert boolean break byte case catch char class continue default do double else extends final finally "
    "float for goto if implements instanceof int long native new null private protected public return short static "
    "strictfp super switch synchronized this throw throws transient try void volatile while";

bool isReservedMethod(const Method& method) {
    if (method.arguments.empty()) return isOneOf(method.name, "asBinder getInterfaceVersion getInterfaceHash");
    const Type& first = method.arguments[0].type;
    return method.name == "getTransactionName" && method.arguments.size() == 1 && printType(first) == "int";
}

bool isStableOpaque(const Declaration& declaration) {
    const Annotations& annotations = declaration.annotations;
    return annotations.has("JavaOnlyStableParcelable") || annotations.has("NdkOnlyStableParcelable") ||
           annotations.has("RustOnlyStableParcelable");
}

bool hasFixedSize(const Type& type) {
    if (type.isVector || type.isNullable()) return false;
    return type.isPrimitive() || type.isEnum() || type.kind == TypeKind::Missing ||
           (type.declaration != nullptr && type.declaration->annotations.has("FixedSize"));
}

class Checker {
public:
    Checker(const Declaration& declaration, const Options& options, Diagnostics& diagnostics)
        : self_(declaration), options_(options), diagnostics_(diagnostics) {}

    void run() {
        checkShape();
        checkUnique(self_.typeParameters, "type parameter");
        checkUnique(self_.methods, "method");
        checkUnique(self_.fields, "field");
        if (!self_.isUnionTag)
            checkUnique(self_.constants, self_.kind == DeclarationKind::Enum ? "enumerator" : "constant");
        forEachType(self_, [&](const Type& type) { checkType(type); });
        for (const Field& field : self_.fields) checkField(field);
        for (const Method& method : self_.methods) checkMethod(method);
        checkIds();
        if (self_.kind == DeclarationKind::Union) checkUnion();
        if (self_.file->isInput) checkStability();
    }

private:
    void checkUnique(const auto& members, std::string_view what) {
        if (members.size() < 2) return;
        std::unordered_map<std::string_view, Location> seen;
        for (const Named& member : members) {
            if (const auto [first, isNew] = seen.emplace(member.name, member.where); !isNew) {
                diagnostics_.error(member.where, msg::kRepeated, what, member.name)
                    .note(first->second, msg::kFirstHere);
            }
        }
    }

    void checkShape() {
        if (self_.isUnionTag) return;
        if (self_.kind == DeclarationKind::Enum && self_.constants.empty()) {
            diagnostics_.error(self_.where, msg::kEmpty, "enum", self_.name, "enumerator");
        }
        if (!isPlainText(self_.cppHeader)) diagnostics_.error(self_.where, msg::kBadString);
        const Declaration* parent = self_.parent;
        if (parent == nullptr) return;
        if (self_.name == parent->name) {
            diagnostics_.error(self_.where, msg::kNamedAsParent, self_.name).note(parent->where, msg::kFirstHere);
        }
        if (!parent->typeParameters.empty()) diagnostics_.error(self_.where, msg::kNestedInGeneric, parent->name);
        if (self_.kind == DeclarationKind::Opaque) diagnostics_.error(self_.where, msg::kNestedOpaque, self_.name);
    }

    void checkType(const Type& type) {
        if (type.kind == TypeKind::Missing) return;
        const bool isContainer = type.kind == TypeKind::List || type.kind == TypeKind::Map;
        if (type.isArray() && (isContainer || type.kind == TypeKind::ParcelableHolder || type.kind == TypeKind::Void)) {
            diagnostics_.error(type.where, msg::kArrayElement, type.name);
        }
        for (const Type& argument : type.arguments) refuseVoid(argument);

        // A mapped type that has no file does not say how many arguments it takes.
        if (type.declaration != nullptr && type.declaration->where.source == nullptr) return;
        const size_t expected = type.declaration != nullptr   ? type.declaration->typeParameters.size()
                                : type.kind == TypeKind::List ? 1
                                : type.kind == TypeKind::Map  ? 2
                                                              : 0;
        if (isContainer && type.arguments.empty()) return;
        if (type.arguments.size() != expected) {
            diagnostics_.error(type.where, msg::kTypeArgumentCount, type.name, expected, type.arguments.size());
        } else if (type.kind == TypeKind::List) {
            checkListElement(type.arguments[0]);
        } else if (type.kind == TypeKind::Map && printType(type.arguments[0]) != "String") {
            diagnostics_.error(type.arguments[0].where, msg::kMapKey, printType(type.arguments[0]));
        }
    }

    void checkListElement(const Type& element) {
        if (element.isArray() || element.kind == TypeKind::ParcelableHolder || element.kind == TypeKind::Parameter) {
            diagnostics_.error(element.where, msg::kListElement, printType(element));
        } else if (element.isPrimitive() || element.isEnum()) {
            diagnostics_.error(element.where, msg::kListOfScalars, element.name, element.name);
        }
    }

    void refuseVoid(const Type& type) {
        if (type.kind == TypeKind::Void && !type.isArray()) diagnostics_.error(type.where, msg::kVoid);
    }

    void refuseHolder(const Type& type) {
        if (type.kind == TypeKind::ParcelableHolder) diagnostics_.error(type.where, msg::kMisplacedHolder);
    }

    void checkField(const Field& field) {
        const Type& type = field.type;
        refuseVoid(type);
        if (type.kind == TypeKind::Parameter) diagnostics_.error(type.where, msg::kFieldOfParameter, type.name);
        const bool isRaw = (type.kind == TypeKind::List || type.kind == TypeKind::Map) && type.arguments.empty();
        if (isRaw && !options_.allowMissing) diagnostics_.error(type.where, msg::kRawField, type.name);
        if (self_.annotations.has("FixedSize") && !hasFixedSize(type)) {
            diagnostics_.error(type.where, msg::kNotFixedSize, field.name, self_.name);
        }
    }

    void checkUnion() {
        if (self_.fields.empty())
            return void(diagnostics_.error(self_.where, msg::kEmpty, "union", self_.name, "member"));
        std::unordered_map<std::string, const Field*> seen;
        for (const Field& field : self_.fields) {
            refuseHolder(field.type);
            const Field& first = *seen.emplace(toLower(field.name[0]) + field.name.substr(1), &field).first->second;
            if (first.name != field.name) {
                diagnostics_.error(field.where, msg::kOnlyCaseDiffers, field.name, first.name)
                    .note(first.where, msg::kFirstHere);
            }
        }
        const Field& first = self_.fields.front();
        if (first.initializer || first.type.isNullable()) return;
        if (first.type.isVector || (first.type.isEnum() && !first.type.isArray())) {
            diagnostics_.error(first.where, msg::kFirstMemberDefault, first.name);
        }
    }

    void checkMethod(const Method& method) {
        if (isReservedMethod(method)) diagnostics_.error(method.where, msg::kReservedMethod, method.name);
        refuseHolder(method.result);
        if (method.oneway && method.result.kind != TypeKind::Void) {
            diagnostics_.error(method.result.where, msg::kOnewayResult, method.name);
        }
        checkUnique(method.arguments, "argument");
        for (const Argument& argument : method.arguments) {
            refuseVoid(argument.type);
            refuseHolder(argument.type);
            checkDirection(argument);
            if (method.oneway && argument.isReturned())
                diagnostics_.error(argument.where, msg::kOnewayOut, method.name);
            if (isReservedArgument(argument.name)) {
                diagnostics_.error(argument.where, msg::kReservedArgument, argument.name);
            }
        }
    }

    void checkDirection(const Argument& argument) {
        const Type& type = argument.type;
        if (type.kind == TypeKind::Missing) return;
        const bool isDescriptor = type.kind == TypeKind::ParcelFileDescriptor && !type.isArray();
        if (!canBeReturned(type)) {
            if (argument.isReturned()) diagnostics_.error(type.where, msg::kWrongDirection, printType(type), "'in'");
        } else if (argument.direction == Direction::Unstated) {
            diagnostics_.error(type.where, msg::kNeedsDirection, argument.name,
                               isDescriptor ? "'in' or 'inout'" : "'in', 'out' or 'inout'");
        } else if (isDescriptor && argument.direction == Direction::Out) {
            diagnostics_.error(type.where, msg::kWrongDirection, type.name, "'in' or 'inout'");
        }
    }

    void checkIds() {
        std::unordered_map<uint32_t, const Method*> seen;
        for (const Method& method : self_.methods) {
            const Method& leader = self_.methods.front();
            if (method.hasExplicitId != leader.hasExplicitId) {
                diagnostics_.error(method.where, msg::kSomeIds).note(leader.where, msg::kDeclaredHere, leader.name);
                return;
            }
            if (!method.hasExplicitId) continue;
            if (const Method& first = *seen.emplace(method.id, &method).first->second; &first != &method) {
                diagnostics_.error(method.where, msg::kRepeated, "method id", method.id)
                    .note(first.where, msg::kFirstHere);
            }
        }
    }

    void checkStability() {
        const auto check = [&](const Declaration& type, Location where) {
            if (isStableOpaque(type)) return;
            if (options_.structured && type.kind == DeclarationKind::Opaque) {
                diagnostics_.error(where, msg::kNotStructured, type.fullName, "--structured");
            } else if (options_.vintf && !type.isVintf() && !type.isUnionTag) {
                diagnostics_.error(where, msg::kNotVintf, type.fullName);
            }
        };
        if (options_.refuseOpaque && self_.kind == DeclarationKind::Opaque) {
            diagnostics_.error(self_.where, msg::kNotStructured, self_.fullName, "-b");
        }
        if (self_.parent == nullptr) check(self_, self_.where);
        forEachType(self_, [&](const Type& type) {
            if (type.declaration != nullptr && type.declaration->file != self_.file)
                check(*type.declaration, type.where);
        });
    }

    const Declaration& self_;
    const Options& options_;
    Diagnostics& diagnostics_;
};

}  // namespace

bool canBeReturned(const Type& type) {
    if (type.isArray() || type.kind == TypeKind::List || type.kind == TypeKind::Map) return true;
    if (type.isParcelable()) return !type.declaration->annotations.has("JavaOnlyImmutable");
    return type.kind == TypeKind::ParcelFileDescriptor;
}

bool isReservedArgument(std::string_view name) { return isOneOf(name, kJavaKeywords) || name.starts_with("_aidl"); }

void checkDeclaration(const Declaration& declaration, const Options& options, Diagnostics& diagnostics) {
    Checker(declaration, options, diagnostics).run();
}

void checkContainment(const std::vector<Declaration*>& all, Diagnostics& diagnostics) {
    const auto contains = [](const Declaration& declaration, const auto& add) {
        for (const Field& field : declaration.fields) add(field.type.heldInPlace());
    };
    for (const auto& [group, cyclic] : dependencyOrder(all, contains)) {
        if (!cyclic) continue;
        Diagnostic& error = diagnostics.error(group.front()->where, msg::kContainsItself, group.front()->fullName);
        if (group.size() > 1) error.note(group.back()->where, msg::kPartOfCycle, group.back()->fullName);
    }
}

}  // namespace aidlgen
