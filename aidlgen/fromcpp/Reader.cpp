#include "fromcpp/Reader.h"

#include <algorithm>

#include "frontend/Lexer.h"
#include "frontend/Passes.h"
#include "frontend/Text.h"

namespace aidlgen::fromcpp {
namespace {

std::string uniqueNameOf(CXCursor cursor) { return take(clang_getCursorUSR(cursor)); }
bool isInMainFile(CXCursor cursor) { return clang_Location_isFromMainFile(clang_getCursorLocation(cursor)) != 0; }

bool isAidlName(std::string_view name) {
    return !name.empty() && !isDigit(name[0]) && std::all_of(name.begin(), name.end(), isWordCharacter) &&
           !isAidlKeyword(name);
}

bool isDottedName(std::string_view name) {
    if (name.empty() || name.ends_with('.')) return false;
    while (!name.empty()) {
        if (!isAidlName(takeUntil(name, '.'))) return false;
    }
    return true;
}

/// `Pair_int` for `Pair<int>`, and `Outer_Inner` for `Outer::Inner`.
std::string asIdentifier(std::string_view text) {
    std::string name;
    for (const char c : text) {
        if (isWordCharacter(c)) name += c;
        if (!isWordCharacter(c) && !name.ends_with('_')) name += '_';
    }
    if (text.ends_with('>')) name.pop_back();
    return isAidlKeyword(name) || builtinKind(name) != TypeKind::Missing ? name + '_' : name;
}

CXCursor namespaceOf(CXCursor cursor) {
    do {
        cursor = clang_getCursorSemanticParent(cursor);
    } while (clang_isDeclaration(cursor.kind) != 0 && cursor.kind != CXCursor_Namespace);
    return cursor;
}

std::string packageOf(CXCursor cursor) {
    const std::string space = qualifiedNameOf(namespaceOf(cursor));
    std::string package;
    for (std::string_view rest = space; !rest.empty();) {
        if (const std::string_view part = takeUntil(rest, ':'); !part.empty())
            package = qualify(package, asIdentifier(part));
    }
    return package;
}

std::optional<CXCursor> memberNamed(CXCursor record, std::string_view name) {
    for (const CXCursor member : childrenOf(record)) {
        if (clang_isDeclaration(member.kind) != 0 && nameOf(member) == name) return member;
    }
    return std::nullopt;
}

}  // namespace

std::string companionHeaderOf(std::string_view header) {
    const std::string_view name = fileName(header);
    return concat(name.substr(0, name.rfind('.')), ".binder.h");
}

bool isInterface(CXCursor record) {
    if (!isRecord(record)) return false;
    const std::vector<CXCursor> members = childrenOf(record);
    return std::any_of(members.begin(), members.end(), [&](CXCursor member) {
        if (member.kind != CXCursor_CXXBaseSpecifier) return false;
        const CXType base = clang_getCanonicalType(clang_getCursorType(member));
        return qualifiedNameOf(clang_getTypeDeclaration(base)) == "binderpp::Interface" &&
               uniqueNameOf(clang_getTypeDeclaration(clang_Type_getTemplateArgumentAsType(base, 0))) ==
                   uniqueNameOf(record);
    });
}

Reader::Result Reader::read() {
    std::vector<CXCursor> interfaces;
    search(clang_getTranslationUnitCursor(unit_.get()), interfaces);
    for (const CXCursor cursor : interfaces) {
        const Declaration* interface = readInterface(cursor);
        if (interface != nullptr && interface->file->isInput) result_.interfaces.push_back(interface);
    }
    return std::move(result_);
}

void Reader::search(CXCursor scope, std::vector<CXCursor>& interfaces) {
    for (const CXCursor child : childrenOf(scope)) {
        if (child.kind == CXCursor_Namespace && nameOf(child) != "std") search(child, interfaces);
        if (!isRecord(child) || clang_isCursorDefinition(child) == 0) continue;
        if (qualifiedNameOf(child) == "binderpp::Codec") {
            const CXType subject = clang_Type_getTemplateArgumentAsType(clang_getCursorType(child), 0);
            typesWithCodec_.insert(spellingOf(clang_getCanonicalType(subject)));
        } else if (isInMainFile(child)) {
            if (isInterface(child)) interfaces.push_back(child);
            search(child, interfaces);
        }
    }
}

const Declaration* Reader::known(CXCursor cursor) const {
    const auto found = declarations_.find(uniqueNameOf(cursor));
    return found != declarations_.end() ? found->second : nullptr;
}

Declaration& Reader::declareTopLevel(Named named, DeclarationKind kind, std::string fullName) {
    File& file = *result_.files.emplace_back(std::make_unique<File>());
    file.package = qualifierOf(fullName);
    file.isInput = true;
    named.name = lastComponent(fullName);
    Declaration& declaration =
        *file.declarations.emplace_back(std::make_unique<Declaration>(Declaration{std::move(named), kind}));
    declaration.fullName = std::move(fullName);
    declaration.file = &file;
    return declaration;
}

// A type is nested in AIDL too if the class around it is in the model. Otherwise its name takes in that class's.
Declaration& Reader::declare(CXCursor cursor, DeclarationKind kind, std::string fullName) {
    const std::string spelling = spellingOf(clang_getCanonicalType(clang_getCursorType(cursor)));
    Named named = unit_.named(cursor);
    const auto outer = declarations_.find(uniqueNameOf(clang_getCursorSemanticParent(cursor)));
    const size_t nameStart = spelling.rfind("::", spelling.find('<'));

    Declaration* result = nullptr;
    if (outer != declarations_.end() && outer->second->kind != DeclarationKind::Opaque &&
        kind != DeclarationKind::Opaque) {
        Declaration& parent = *outer->second;
        named.name = asIdentifier(spelling.substr(spelling.ends_with('>') ? nameStart + 2 : spelling.rfind("::") + 2));
        result = parent.nested.emplace_back(std::make_unique<Declaration>(Declaration{named, kind})).get();
        result->fullName = qualify(parent.fullName, named.name);
        result->file = parent.file;
        result->parent = &parent;
    } else {
        const std::string space = qualifiedNameOf(namespaceOf(cursor));
        const size_t skipped = !space.empty() && spelling.starts_with(space + "::") ? space.size() + 2 : 0;
        if (fullName.empty()) fullName = qualify(packageOf(cursor), asIdentifier(spelling.substr(skipped)));
        result = &declareTopLevel(std::move(named), kind, std::move(fullName));
    }
    if (kind == DeclarationKind::Opaque) result->cppHeader = fileName(result->where.source->path);
    if (kind != DeclarationKind::Opaque) result->cppName = "::" + spelling;
    return *(declarations_[uniqueNameOf(cursor)] = result);
}

// The names of fields, enumerators and arguments do not travel, so they can give way to AIDL's keywords.
Named Reader::aidlNamed(CXCursor cursor) {
    Named named = unit_.named(cursor);
    if (isAidlKeyword(named.name)) named.name += '_';
    if (!named.name.empty() && !isAidlName(named.name)) diagnostics_.error(named.where, msg::kNotAidlName, named.name);
    return named;
}

const Declaration* Reader::readInterface(CXCursor cursor) {
    if (const Declaration* done = known(cursor)) return done;
    const Named named = unit_.named(cursor);
    const auto complain = [&](std::string_view why) {
        diagnostics_.error(named.where, msg::kBadInterface, named.name, why);
    };

    const std::optional<CXCursor> descriptorMember = memberNamed(cursor, "descriptor");
    const std::string descriptor = (descriptorMember ? stringUnder(*descriptorMember) : std::nullopt).value_or("");
    if (descriptor.empty()) complain("needs `static constexpr std::string_view descriptor = \"package.Name\";`");
    const bool isItsName = isDottedName(descriptor) && lastComponent(descriptor) == named.name;
    Declaration& self = declare(cursor, DeclarationKind::Interface, isItsName ? descriptor : "");
    if (self.fullName != descriptor)
        annotate(self.annotations, "Descriptor", named.where, "value", concat('"', descriptor, '"'));
    self.cppNamespace = qualifiedNameOf(namespaceOf(cursor));

    const std::optional<CXCursor> alias = memberNamed(cursor, "Proxy");
    const CXCursor proxy =
        alias ? clang_getTypeDeclaration(clang_getCanonicalType(clang_getCursorType(*alias))) : clang_getNullCursor();
    const bool hasProxyAlready = clang_Cursor_isNull(clang_getCursorDefinition(proxy)) == 0;  // By hand, or from AIDL.
    if (hasProxyAlready) {
        if (self.parent == nullptr) result_.files.back()->isInput = false;
        return &self;
    }
    self.cppProxy = nameOf(proxy);
    if (!isRecord(proxy) || qualifiedNameOf(clang_getCursorSemanticParent(proxy)) != self.cppNamespace) {
        const std::string usual = "Bp" + named.name.substr(named.name.starts_with('I') ? 1 : 0);
        complain(concat("must name its proxy: declare `class ", usual, ";` beside it, and add `using Proxy = ", usual,
                        ";`"));
    }
    if (isRecord(clang_getCursorSemanticParent(cursor))) complain("must be at namespace scope");
    if (!isInMainFile(cursor)) result_.otherCompanions.insert(companionHeaderOf(named.where.source->path));

    Attributes attributes(unit_, cursor);
    const bool allOneway = attributes.take(cursor, "oneway");
    size_t bases = 0;
    for (const CXCursor member : childrenOf(cursor)) {
        if (member.kind == CXCursor_CXXBaseSpecifier && ++bases == 2) complain("can have no base but Interface<I>");
        if (member.kind == CXCursor_CXXMethod) readMethod(member, self, attributes, allOneway);
    }
    attributes.reportUnused(diagnostics_);
    readConstants(cursor, self);
    return &self;
}

// A virtual method is remote if it returns a Result. Any other must have a body, and runs where it is called.
void Reader::readMethod(CXCursor cursor, Declaration& owner, Attributes& attributes, bool allOneway) {
    Method method{unit_.named(cursor)};
    const auto complain = [&](std::string_view why) {
        diagnostics_.error(method.where, msg::kBadMethod, method.name, why);
    };
    const CXType returned = clang_getCursorResultType(cursor);
    const bool givesResult =
        qualifiedNameOf(clang_getTypeDeclaration(clang_getCanonicalType(returned))) == "binderpp::Result";
    if (!givesResult && clang_CXXMethod_isPureVirtual(cursor) != 0)
        complain("it must return binderpp::Result<T>, since any call can fail");
    if (!givesResult || clang_CXXMethod_isVirtual(cursor) == 0) return;

    if (!isAidlName(method.name)) diagnostics_.error(method.where, msg::kNotAidlName, method.name);
    if (clang_getCXXAccessSpecifier(cursor) != CX_CXXPublic) complain("it is not public");
    if (clang_Cursor_isVariadic(cursor) != 0) complain("it takes '...'");
    if (clang_Type_getCXXRefQualifier(clang_getCursorType(cursor)) != CXRefQualifier_None)
        complain("it has a reference qualifier");
    if (clang_CXXMethod_isConst(cursor) != 0) method.cppQualifiers = " const";
    if (clang_getCursorExceptionSpecificationType(cursor) != CXCursor_ExceptionSpecificationKind_None)
        method.cppQualifiers += " noexcept";

    // Behind an alias, the argument as written may be that of another template.
    const bool isDirect = qualifiedNameOf(clang_getTypeDeclaration(returned)) == "binderpp::Result";
    const CXType value =
        clang_Type_getTemplateArgumentAsType(isDirect ? returned : clang_getCanonicalType(returned), 0);
    method.result = readType(value, method.where);
    method.result.cppSpelling = spellingOf(value);
    method.oneway = attributes.take(cursor, "oneway") || allOneway;
    for (int i = 0; i < clang_Cursor_getNumArguments(cursor); ++i) {
        const auto position = static_cast<unsigned>(i);
        method.arguments.push_back(readArgument(clang_Cursor_getArgument(cursor, position), position, attributes));
    }
    method.id = static_cast<uint32_t>(owner.methods.size());
    owner.methods.push_back(std::move(method));
}

Argument Reader::readArgument(CXCursor cursor, size_t position, Attributes& attributes) {
    Argument argument{aidlNamed(cursor), Direction::In};
    if (argument.name.empty() || isReservedArgument(argument.name))
        argument.name = concat("argument", std::to_string(position + 1));

    const CXType declared = clang_getCursorType(cursor);
    CXType type = clang_getCanonicalType(declared);
    const bool isLvalue = type.kind == CXType_LValueReference;
    if (isLvalue || type.kind == CXType_RValueReference) type = clang_getPointeeType(type);
    if (isLvalue && clang_isConstQualifiedType(type) == 0) argument.direction = Direction::InOut;
    if (attributes.take(cursor, "out")) {
        if (!argument.isReturned())
            diagnostics_.error(argument.where, msg::kBadAttribute, "out", "needs a reference that is not const");
        argument.direction = Direction::Out;
    }

    argument.type = readType(type, argument.where);
    const bool isOutFile =
        argument.type.kind == TypeKind::ParcelFileDescriptor && !argument.type.isArray() && !argument.isSent();
    if (argument.type.kind != TypeKind::Missing && argument.isReturned() &&
        (!canBeReturned(argument.type) || isOutFile)) {
        argument.type =
            beyondAidl(type, argument.where, "AIDL passes only arrays and structs back through an argument");
    }
    argument.type.cppSpelling = spellingOf(declared);
    return argument;
}

const Declaration* Reader::readEnum(CXCursor cursor) {
    if (const Declaration* done = known(cursor)) return done;
    Declaration& self = declare(cursor, DeclarationKind::Enum);
    const long long size = clang_Type_getSizeOf(clang_getCursorType(cursor));
    annotate(self.annotations, "Backing", self.where, "type",
             size == 1   ? "\"byte\""
             : size == 8 ? "\"long\""
                         : "\"int\"");
    const CXTypeKind underlying = clang_getCanonicalType(clang_getEnumDeclIntegerType(cursor)).kind;
    for (const CXCursor member : childrenOf(cursor)) {
        if (member.kind != CXCursor_EnumConstantDecl) continue;
        // An unsigned value has the same bits in AIDL, except where it is widened on the way.
        int64_t value = clang_getEnumConstantDeclValue(member);
        if (underlying == CXType_UShort || underlying == CXType_Char16) value &= 0xffff;
        if (underlying == CXType_Bool) value &= 1;
        const Named named = aidlNamed(member);
        self.constants.push_back({named, {}, integerLiteral(value, named.where), &self});
    }
    return &self;
}

const Declaration* Reader::readAggregate(CXCursor cursor) {
    if (const Declaration* done = known(cursor)) return done;
    Declaration& self = declare(cursor, DeclarationKind::Parcelable);
    for (const CXCursor member : fieldsOf(clang_getCursorType(cursor))) {
        Field field{aidlNamed(member)};
        const CXType type = clang_getCursorType(member);
        const bool isAssignable =
            clang_Cursor_isBitField(member) == 0 && clang_isConstQualifiedType(clang_getCanonicalType(type)) == 0;
        field.type = isAssignable ? readType(type, field.where)
                                  : refuse(type, field.where, "a field can be neither const nor a bit-field");
        field.initializer = readValue(member, field.type);
        self.fields.push_back(std::move(field));
    }
    readConstants(cursor, self);
    return &self;
}

// Constants do not travel, so one that AIDL cannot express is simply left out.
void Reader::readConstants(CXCursor record, Declaration& owner) {
    for (const CXCursor member : childrenOf(record)) {
        const CXType type = clang_getCanonicalType(clang_getCursorType(member));
        if (member.kind != CXCursor_VarDecl || clang_isConstQualifiedType(type) == 0) continue;
        Constant constant{unit_.named(member), {}, {}, &owner};
        if (constant.name == "descriptor" || !isAidlName(constant.name)) continue;
        if (type.kind >= CXType_Char_U && type.kind <= CXType_Double && clang_Type_getSizeOf(type) <= 8) {
            constant.type = readType(type, constant.where);
        } else if (qualifiedNameOf(clang_getTypeDeclaration(type)) == "std::basic_string_view") {
            constant.type = {.name = "String", .kind = TypeKind::String};
        }
        if (constant.type.kind == TypeKind::Missing || constant.type.kind == TypeKind::Char) continue;
        if (std::optional<Expression> value = readValue(member, constant.type)) {
            constant.expression = *std::move(value);
            owner.constants.push_back(std::move(constant));
        }
    }
}

}  // namespace aidlgen::fromcpp
