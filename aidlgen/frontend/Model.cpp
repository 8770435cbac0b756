#include "frontend/Model.h"

#include "frontend/Text.h"

namespace aidlgen {
namespace {

struct Builtin {
    std::string_view name;
    TypeKind kind;
    std::string_view javaName = {};
};

constexpr Builtin kBuiltins[] = {
    {"void", TypeKind::Void},
    {"boolean", TypeKind::Boolean},
    {"byte", TypeKind::Byte},
    {"char", TypeKind::Char},
    {"int", TypeKind::Int},
    {"long", TypeKind::Long},
    {"float", TypeKind::Float},
    {"double", TypeKind::Double},
    {"String", TypeKind::String, "java.lang.String"},
    {"IBinder", TypeKind::Binder, "android.os.IBinder"},
    {"FileDescriptor", TypeKind::FileDescriptor, "java.io.FileDescriptor"},
    {"ParcelFileDescriptor", TypeKind::ParcelFileDescriptor, "android.os.ParcelFileDescriptor"},
    {"ParcelableHolder", TypeKind::ParcelableHolder, "android.os.ParcelableHolder"},
    {"List", TypeKind::List, "java.util.List"},
    {"Map", TypeKind::Map, "java.util.Map"},
    {"CharSequence", TypeKind::CharSequence, "java.lang.CharSequence"},
};

template <typename T>
const T* parameterOf(const Annotations& annotations, std::string_view name, std::string_view key) {
    const Annotation* annotation = annotations.find(name);
    const Value* value = annotation != nullptr ? annotation->parameter(key) : nullptr;
    return value != nullptr ? value->as<T>() : nullptr;
}

/// One line of a comment without the delimiter or the column of stars that starts it.
std::string_view undecorated(std::string_view line, bool inBlock) {
    line = trim(line);
    const size_t first = line.find_first_not_of(inBlock ? '*' : '/');
    if (first == line.npos) return {};
    return line.substr(line[first] == ' ' ? first + 1 : first);
}

void collect(const std::vector<std::unique_ptr<Declaration>>& declarations, auto& all) {
    for (const auto& declaration : declarations) {
        all.push_back(declaration.get());
        collect(declaration->nested, all);
    }
}

}  // namespace

const Value* Annotation::parameter(std::string_view key) const {
    for (const Parameter& candidate : parameters) {
        if (candidate.name == key) return &candidate.expression.value;
    }
    return nullptr;
}

const Annotation* Annotations::find(std::string_view name) const {
    for (const Annotation& annotation : *this) {
        if (annotation.name == name) return &annotation;
    }
    return nullptr;
}

bool Type::isEnum() const { return declaration != nullptr && declaration->kind == DeclarationKind::Enum; }

bool Type::isBinder() const {
    return kind == TypeKind::Binder || (declaration != nullptr && declaration->kind == DeclarationKind::Interface);
}

bool Type::isParcelable() const { return declaration != nullptr && !isEnum() && !isBinder(); }

bool Type::isOnHeap() const {
    const bool* heap = parameterOf<bool>(annotations, "nullable", "heap");
    return heap != nullptr && *heap;
}

const Declaration& Declaration::topLevel() const { return parent != nullptr ? parent->topLevel() : *this; }

std::string Declaration::descriptor() const {
    const auto* replacement = parameterOf<std::string>(annotations, "Descriptor", "value");
    return replacement != nullptr ? *replacement : fullName;
}

TypeKind Declaration::backing() const {
    if (isUnionTag) return parent->annotations.has("FixedSize") ? TypeKind::Byte : TypeKind::Int;
    const auto* type = parameterOf<std::string>(annotations, "Backing", "type");
    return type != nullptr ? builtinKind(*type) : TypeKind::Byte;
}

bool Declaration::isVintf() const {
    return annotations.has("VintfStability") || (parent != nullptr && parent->isVintf());
}

std::string_view Declaration::keyword() const {
    constexpr std::string_view kKeywords[] = {"interface", "parcelable", "union", "enum", "parcelable"};
    return kKeywords[static_cast<size_t>(kind)];
}

const Declaration& File::principal() const {
    for (const auto& declaration : declarations) {
        if (declaration->kind != DeclarationKind::Opaque) return *declaration;
    }
    return *declarations.front();
}

TypeKind builtinKind(std::string_view name) {
    for (const Builtin& builtin : kBuiltins) {
        if (name == builtin.name || (name == builtin.javaName && !name.empty())) return builtin.kind;
    }
    return TypeKind::Missing;
}

std::string_view builtinName(TypeKind kind) {
    for (const Builtin& builtin : kBuiltins) {
        if (kind == builtin.kind) return builtin.name;
    }
    return {};
}

Type builtinType(TypeKind kind, Location use) {
    return {.name = std::string(builtinName(kind)), .where = use, .kind = kind};
}

std::vector<std::string> commentLines(std::string_view comment) {
    const bool isBlock = comment.starts_with("/*") && comment.size() >= 4;
    if (isBlock) comment = comment.substr(2, comment.size() - 4);
    std::vector<std::string> lines;
    while (!comment.empty()) {
        std::string line = printable(undecorated(takeUntil(comment, '\n'), isBlock));
        line.erase(line.find_last_not_of(isBlock && comment.empty() ? " *" : " ") + 1);
        if (!line.empty() || !lines.empty()) lines.push_back(std::move(line));
    }
    while (!lines.empty() && lines.back().empty()) lines.pop_back();
    return lines;
}

std::optional<std::string> commentTag(std::string_view comment, std::string_view tag) {
    if (!comment.starts_with("/*") || comment.find(tag) == comment.npos) return std::nullopt;
    std::optional<std::string> text;
    for (const std::string& raw : commentLines(comment)) {
        const std::string_view line = trim(raw);
        if (text && (line.empty() || line.starts_with('@'))) break;
        if (text) {
            append(*text, text->empty() ? "" : " ", line);
        } else if (line.starts_with(tag) && (line == tag || !isWordCharacter(line[tag.size()]))) {
            text = trim(line.substr(tag.size()));
        }
    }
    return text;
}

std::vector<Declaration*> allDeclarations(File& file) {
    std::vector<Declaration*> all;
    collect(file.declarations, all);
    return all;
}

std::vector<const Declaration*> allDeclarations(const File& file) {
    std::vector<const Declaration*> all;
    collect(file.declarations, all);
    return all;
}

}  // namespace aidlgen
