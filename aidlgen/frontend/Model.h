#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "frontend/Source.h"

/// The model that both front ends fill and every emitter reads. The parser records what was written; members marked
/// "Resolved" or "Evaluated" are filled by the later passes, and can be relied on once `Frontend::analyze` succeeds.
namespace aidlgen {

struct Constant;
struct Declaration;
struct File;

/// The value of a constant expression.
struct Value {
    /// No value: an error has been reported, or the expression needs the type `missing`, which was not found.
    struct Unknown {
        std::string missing;
    };
    struct Integer {
        int64_t value = 0;
        int bits = 8;                          ///< 8, 32 or 64: decides where arithmetic overflows.
        const Constant* enumerator = nullptr;  ///< Set if the expression is nothing but an enumerator's name.
    };
    struct Real {
        double value = 0;
        bool single = false;  ///< Written with the suffix `f`.
    };
    using List = std::vector<Value>;

    std::variant<Unknown, bool, Integer, Real, char16_t, std::string, List> data;

    /// The value if it is a `T`, else null.
    template <typename T>
    const T* as() const {
        return std::get_if<T>(&data);
    }
};

/// A constant expression in postfix order, so that no pass recurses over it.
struct Expression {
    struct Step {
        enum class Kind { Literal, Reference, Unary, Binary, List };
        Kind kind = Kind::Literal;
        Location where;
        std::string text;                  ///< The literal, the dotted name or the operator.
        size_t count = 0;                  ///< The items of a list.
        const Constant* target = nullptr;  ///< Resolved, for a reference.
    };

    Location where;
    std::vector<Step> steps;  ///< None for an enumerator that follows from the one before it.
    Value value;              ///< Evaluated, and converted to the type that it initialises.
};

/// What everything that is declared has.
struct Named {
    std::string name;
    Location where;
    std::string_view comment;  ///< The comment that documents it, as written; see `commentLines`.
};

struct Annotation : Named {
    struct Parameter : Named {
        Expression expression;
    };
    std::vector<Parameter> parameters;

    /// The value given for a parameter, or null.
    const Value* parameter(std::string_view key) const;
};

struct Annotations : std::vector<Annotation> {
    /// The first annotation of this name, which has no `@`; or null.
    const Annotation* find(std::string_view name) const;
    bool has(std::string_view name) const { return find(name) != nullptr; }
};

enum class TypeKind {
    Missing,  ///< Not found. Survives analysis only with `Options::allowMissing`.
    Void,
    Boolean,
    Byte,
    Char,
    Int,
    Long,
    Float,
    Double,
    String,
    Binder,
    FileDescriptor,
    ParcelFileDescriptor,
    ParcelableHolder,
    List,
    Map,
    CharSequence,
    Parameter,  ///< Of the enclosing generic type.
    Declared,
};

constexpr bool isIntegral(TypeKind kind) {
    return kind == TypeKind::Byte || kind == TypeKind::Int || kind == TypeKind::Long;
}

/// One use of a type. For an array, `name`, `kind`, `declaration` and `arguments` describe the element.
struct Type {
    std::string name;  ///< Resolved to the full name.
    Location where;
    Annotations annotations;  ///< With those of the field, constant, argument or method that has this type.
    std::vector<Type> arguments;
    bool isVector = false;                     ///< `T[]`.
    std::vector<Expression> dimensions;        ///< `T[N][M]`, outermost first; each evaluates to an `Integer`.
    TypeKind kind = TypeKind::Missing;         ///< Resolved.
    const Declaration* declaration = nullptr;  ///< Resolved, for `Declared`.
    std::string cppSpelling;                   ///< From the C++ front end: the whole type as C++ names it.

    bool isArray() const { return isVector || !dimensions.empty(); }
    bool isPrimitive() const { return kind >= TypeKind::Boolean && kind <= TypeKind::Double; }
    bool isEnum() const;
    /// `IBinder` or an interface.
    bool isBinder() const;
    /// A parcelable, with a body or without, or a union.
    bool isParcelable() const;
    bool isNullable() const { return annotations.has("nullable"); }
    /// `@nullable(heap=true)`.
    bool isOnHeap() const;
    /// The parcelable or union whose storage is part of a value of this type; or null.
    const Declaration* heldInPlace() const {
        return isParcelable() && !isVector && !isOnHeap() ? declaration : nullptr;
    }
};

/// A `const`, or an enumerator, whose `type` is then unused.
struct Constant : Named {
    Type type;
    Expression expression;
    const Declaration* owner = nullptr;
};

/// A field of a parcelable, or a member of a union.
struct Field : Named {
    Type type;
    std::optional<Expression> initializer;
};

enum class Direction { Unstated, In, Out, InOut };

struct Argument : Named {
    Direction direction = Direction::Unstated;
    Type type;

    bool isSent() const { return direction != Direction::Out; }
    bool isReturned() const { return direction == Direction::Out || direction == Direction::InOut; }
};

struct Method : Named {
    Type result;
    std::vector<Argument> arguments;
    bool oneway = false;  ///< Marked so itself, or by its interface.
    uint32_t id = 0;
    bool hasExplicitId = false;
    std::string cppQualifiers;  ///< From the C++ front end: what follows the parameters, such as ` const`.

    /// The transaction code.
    uint32_t code() const { return id + 1; }
};

enum class DeclarationKind {
    Interface,
    Parcelable,
    Union,
    Enum,
    Opaque,  ///< A parcelable without a body: only hand-written code knows its bytes.
};

struct Declaration : Named {
    DeclarationKind kind = DeclarationKind::Parcelable;
    std::string fullName;
    const File* file = nullptr;
    const Declaration* parent = nullptr;
    Annotations annotations;
    std::vector<Named> typeParameters;
    std::vector<Method> methods;
    std::vector<Field> fields;
    std::vector<Constant> constants;  ///< Of an enum, its enumerators.
    std::vector<std::unique_ptr<Declaration>> nested;
    bool isUnionTag = false;  ///< The enum `Tag`, which every union has without declaring it.

    // Of a type that is written in C++ by hand: an opaque one, or one from the C++ front end.
    std::string cppHeader;
    std::string cppName;       ///< From `::`. Empty where `cpp_header` leaves it to the AIDL name.
    std::string cppNamespace;  ///< Of an interface: where its proxy and stub go.
    std::string cppProxy;      ///< Of an interface: the name by which it refers to its proxy.

    /// The outermost declaration around this one, or itself.
    const Declaration& topLevel() const;
    /// An interface's token.
    std::string descriptor() const;
    /// An enum's type on the wire: `Byte`, `Int` or `Long`.
    TypeKind backing() const;
    /// Whether it, or a type around it, is `@VintfStability`.
    bool isVintf() const;
    /// `interface`, `parcelable`, `union` or `enum`.
    std::string_view keyword() const;
};

struct File {
    Source source;
    std::string package;
    std::vector<Named> imports;
    std::vector<std::unique_ptr<Declaration>> declarations;
    bool isInput = false;  ///< Named by the caller, rather than reached through a type.

    /// The declaration that gives the file its name: the one with a body, or else the first.
    const Declaration& principal() const;
};

/// The built-in type of this name; `Missing` if there is none.
TypeKind builtinKind(std::string_view name);
std::string_view builtinName(TypeKind kind);
Type builtinType(TypeKind kind, Location use = {});

/// The text of a comment, line by line, without its delimiters and safe to print.
std::vector<std::string> commentLines(std::string_view comment);

/// What follows a tag such as `@deprecated` in a comment; nothing if the tag is absent.
std::optional<std::string> commentTag(std::string_view comment, std::string_view tag);

/// The declarations of a file at every depth, each before its children.
std::vector<Declaration*> allDeclarations(File& file);
std::vector<const Declaration*> allDeclarations(const File& file);

/// Calls `visit` with `type`, then with its arguments at every depth.
void forEachPart(auto& type, const auto& visit) {
    visit(type);
    for (auto& argument : type.arguments) forEachPart(argument, visit);
}

/// Calls `visit` with each type that the members of `declaration` name, type arguments included.
void forEachType(auto& declaration, const auto& visit) {
    for (auto& method : declaration.methods) {
        forEachPart(method.result, visit);
        for (auto& argument : method.arguments) forEachPart(argument.type, visit);
    }
    for (auto& field : declaration.fields) forEachPart(field.type, visit);
    if (declaration.kind == DeclarationKind::Enum) return;
    for (auto& constant : declaration.constants) forEachPart(constant.type, visit);
}

}  // namespace aidlgen
