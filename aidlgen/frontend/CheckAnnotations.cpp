#include <algorithm>
#include <array>

#include "frontend/Arithmetic.h"
#include "frontend/Lexer.h"
#include "frontend/Passes.h"
#include "frontend/Printer.h"
#include "frontend/Text.h"

namespace aidlgen {
namespace {

/// Where an annotation can stand, as bits. The first five are in the order of `DeclarationKind`.
enum Place : unsigned {
    kInterface = 1 << 0,
    kParcelable = 1 << 1,
    kUnion = 1 << 2,
    kEnum = 1 << 3,
    kOpaque = 1 << 4,
    kMethod = 1 << 5,
    kField = 1 << 6,
    kConstant = 1 << 7,
    kArgument = 1 << 8,

    kStructured = kParcelable | kUnion,
    kDeclaration = kInterface | kStructured | kEnum | kOpaque,
    kMember = kMethod | kField | kConstant,
    kTypeUse = kMember | kArgument,
    kAnywhere = kDeclaration | kTypeUse,
};

/// Each list of parameters is a string of names with spaces between.
struct Schema {
    std::string_view name;
    unsigned places;
    std::string_view required = {};
    std::string_view strings = {};
    std::string_view booleans = {};
    std::string_view stringLists = {};
    std::string_view integers = {};
};

constexpr Schema kSchemas[] = {
    {.name = "nullable", .places = kTypeUse, .booleans = "heap"},
    {.name = "utf8InCpp", .places = kTypeUse},
    {.name = "VintfStability", .places = kDeclaration},
    {.name = "Backing", .places = kEnum, .required = "type", .strings = "type"},
    {.name = "FixedSize", .places = kStructured},
    {.name = "SensitiveData", .places = kInterface},
    {.name = "Descriptor", .places = kInterface, .required = "value", .strings = "value"},
    {.name = "EnforcePermission", .places = kInterface | kMethod, .strings = "value", .stringLists = "anyOf allOf"},
    {.name = "PermissionManuallyEnforced", .places = kInterface | kMethod},
    {.name = "RequiresNoPermission", .places = kInterface | kMethod},
    {.name = "PropagateAllowBlocking", .places = kMethod},
    {.name = "SuppressWarnings", .places = kDeclaration | kMember, .required = "value", .stringLists = "value"},
    {.name = "JavaDerive", .places = kStructured | kEnum, .booleans = "toString equals"},
    {.name = "RustDerive", .places = kStructured, .booleans = "Copy Clone PartialOrd Ord PartialEq Eq Hash"},
    {.name = "JavaOnlyStableParcelable", .places = kOpaque},
    {.name = "NdkOnlyStableParcelable", .places = kOpaque},
    {.name = "RustOnlyStableParcelable", .places = kOpaque},
    {.name = "JavaOnlyImmutable", .places = kStructured | kOpaque},
    {.name = "JavaDefault", .places = kInterface},
    {.name = "JavaDelegator", .places = kInterface},
    {.name = "JavaPassthrough", .places = kAnywhere, .required = "annotation", .strings = "annotation"},
    {.name = "JavaSuppressLint", .places = kAnywhere, .required = "value", .stringLists = "value"},
    {.name = "UnsupportedAppUsage",
     .places = kDeclaration | kMember,
     .strings = "expectedSignature implicitMember publicAlternatives",
     .booleans = "overrideSourcePosition",
     .integers = "maxTargetSdk trackingBug"},
};

std::string_view describePlace(unsigned place) {
    constexpr std::string_view kNames[] = {
        "an interface", "a parcelable", "a union",    "an enum",    "a parcelable without a body",
        "a method",     "a field",      "a constant", "an argument"};
    return kNames[__builtin_ctz(place)];
}

bool isString(const Value& value) { return value.as<std::string>() != nullptr; }

bool isStringList(const Value& value) {
    const auto* items = value.as<Value::List>();
    return items != nullptr && std::all_of(items->begin(), items->end(), isString);
}

class AnnotationChecker {
public:
    explicit AnnotationChecker(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

    void check(const Annotations& annotations, unsigned place) {
        std::array<const Annotation*, std::size(kSchemas)> seen{};
        for (const Annotation& annotation : annotations) {
            const auto* schema = std::find_if(std::begin(kSchemas), std::end(kSchemas),
                                              [&](const Schema& known) { return known.name == annotation.name; });
            if (schema == std::end(kSchemas)) {
                reportUnknown(annotation);
                continue;
            }
            const Annotation*& first = seen[static_cast<size_t>(schema - kSchemas)];
            if (first != nullptr && annotation.name != "JavaPassthrough") {
                diagnostics_.error(annotation.where, msg::kRepeated, "annotation", '@' + annotation.name)
                    .note(first->where, msg::kFirstHere);
            }
            first = &annotation;
            if ((schema->places & place) == 0) {
                diagnostics_.error(annotation.where, msg::kMisplacedAnnotation, annotation.name, describePlace(place));
            }
            checkParameters(annotation, *schema);
            checkMeaning(annotation);
        }
    }

    void check(const Type& type, unsigned place) {
        check(type.annotations, place);
        forEachPart(type, [&](const Type& part) {
            if (&part == &type || part.annotations.empty()) return;
            diagnostics_.error(part.annotations.front().where, msg::kAnnotatedArgument);
        });
        if (type.kind == TypeKind::Missing) return;

        if (const Annotation* nullable = type.annotations.find("nullable")) {
            const bool isScalar = !type.isArray() && (type.isPrimitive() || type.isEnum());
            if (isScalar || type.kind == TypeKind::ParcelableHolder || type.kind == TypeKind::Void) {
                diagnostics_.error(nullable->where, msg::kCannotBeNull, printType(type));
            } else if (type.isOnHeap() && (!type.isParcelable() || type.isArray())) {
                diagnostics_.error(nullable->where, msg::kHeapNeedsParcelable, printType(type));
            }
        }
        if (const Annotation* utf8 = type.annotations.find("utf8InCpp")) {
            const Type& element = type.kind == TypeKind::List && type.arguments.size() == 1 ? type.arguments[0] : type;
            if (element.kind != TypeKind::String)
                diagnostics_.error(utf8->where, msg::kUtf8NeedsString, printType(type));
        }
    }

    /// A method has one policy for permissions: its own or its interface's.
    void checkPermissionPolicy(const Declaration& owner, const Method& method) {
        const Annotation* first = nullptr;
        for (const Annotations* annotations : {&owner.annotations, &method.result.annotations}) {
            for (const char* name : {"EnforcePermission", "PermissionManuallyEnforced", "RequiresNoPermission"}) {
                const Annotation* policy = annotations->find(name);
                if (policy != nullptr && first != nullptr) {
                    diagnostics_.error(policy->where, msg::kTwoPolicies, method.name)
                        .note(first->where, msg::kFirstHere);
                }
                if (first == nullptr) first = policy;
            }
        }
    }

private:
    void reportUnknown(const Annotation& annotation) {
        std::vector<std::string> names;
        for (const Schema& schema : kSchemas) names.push_back(concat('@', schema.name));
        diagnostics_.error(annotation.where, msg::kUnknownAnnotation, annotation.name)
            .suggest('@' + annotation.name, names);
    }

    void checkParameters(const Annotation& annotation, const Schema& schema) {
        const size_t earlierErrors = diagnostics_.errorCount();
        for (const Annotation::Parameter& parameter : annotation.parameters) {
            const Value& value = parameter.expression.value;
            const auto require = [&](bool met, std::string_view what) {
                if (met || value.as<Value::Unknown>() != nullptr) return;
                diagnostics_.error(parameter.expression.where, msg::kParameterValue, parameter.name, annotation.name,
                                   what);
            };
            if (diagnostics_.full()) return;
            if (annotation.parameter(parameter.name) != &value) {
                diagnostics_.error(parameter.where, msg::kRepeated, "parameter", parameter.name);
            } else if (isOneOf(parameter.name, schema.strings)) {
                require(isString(value), "a string");
            } else if (isOneOf(parameter.name, schema.booleans)) {
                require(value.as<bool>() != nullptr, "true or false");
            } else if (isOneOf(parameter.name, schema.stringLists)) {
                require(isStringList(value) || (parameter.name == "value" && isString(value)), "a list of strings");
            } else if (isOneOf(parameter.name, schema.integers)) {
                require(integerOf(value).has_value(), "an integer");
            } else {
                reportUnknown(annotation, parameter, schema);
            }
        }
        const bool isMissing = !schema.required.empty() && annotation.parameter(schema.required) == nullptr;
        if (isMissing && diagnostics_.errorCount() == earlierErrors) {
            diagnostics_.error(annotation.where, msg::kMissingParameter, annotation.name, schema.required);
        }
    }

    void reportUnknown(const Annotation& annotation, const Annotation::Parameter& parameter, const Schema& schema) {
        std::vector<std::string> names;
        for (std::string_view list : {schema.strings, schema.booleans, schema.stringLists, schema.integers}) {
            while (!list.empty()) names.emplace_back(takeUntil(list, ' '));
        }
        const std::string known = join(names, ", ");
        diagnostics_.error(parameter.where, msg::kUnknownParameter, annotation.name, parameter.name,
                           known.empty() ? "none" : known);
    }

    /// The values that decide what is generated must be known and make sense.
    void checkMeaning(const Annotation& annotation) {
        if (!isOneOf(annotation.name, "Backing Descriptor EnforcePermission nullable")) return;
        if (annotation.name == "EnforcePermission") {
            const auto* items =
                annotation.parameters.empty() ? nullptr : annotation.parameters[0].expression.value.as<Value::List>();
            if (annotation.parameters.size() != 1 || (items != nullptr && items->empty())) {
                diagnostics_.error(annotation.where, msg::kPermissionForm);
            }
        }
        for (const Annotation::Parameter& parameter : annotation.parameters) {
            const Expression& expression = parameter.expression;
            const auto* unknown = expression.value.as<Value::Unknown>();
            const auto* text = expression.value.as<std::string>();
            if (unknown != nullptr && !diagnostics_.failed()) {
                diagnostics_.error(expression.where, msg::kUnknownType, unknown->missing);
            } else if (text != nullptr && annotation.name == "Backing" && !isIntegral(builtinKind(*text))) {
                diagnostics_.error(expression.where, msg::kBadBacking, *text);
            } else if (text != nullptr && (text->empty() || text->size() > kMaxNameLength)) {
                diagnostics_.error(expression.where, msg::kBadToken, annotation.name, kMaxNameLength);
            } else if (text != nullptr && !isPlainText(*text)) {
                diagnostics_.error(expression.where, msg::kBadString);
            }
        }
    }

    Diagnostics& diagnostics_;
};

}  // namespace

void checkAnnotations(const Declaration& declaration, Diagnostics& diagnostics) {
    AnnotationChecker checker(diagnostics);
    checker.check(declaration.annotations, 1U << static_cast<unsigned>(declaration.kind));
    for (const Method& method : declaration.methods) {
        checker.check(method.result, kMethod);
        checker.checkPermissionPolicy(declaration, method);
        for (const Argument& argument : method.arguments) checker.check(argument.type, kArgument);
    }
    for (const Field& field : declaration.fields) checker.check(field.type, kField);
    for (const Constant& constant : declaration.constants) checker.check(constant.type, kConstant);
}

}  // namespace aidlgen
