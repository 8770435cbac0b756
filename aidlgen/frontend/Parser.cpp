#include "frontend/Parser.h"

#include <charconv>

#include "frontend/Text.h"
#include "frontend/TokenStream.h"

namespace aidlgen {
namespace {

/// What can stand before a declaration or a member.
struct Preamble {
    std::string_view comment;
    Annotations annotations;
    std::optional<Location> oneway;
};

class Parser {
public:
    Parser(File& file, Diagnostics& diagnostics)
        : file_(file), diagnostics_(diagnostics), tokens_(file.source, diagnostics) {}

    void parseFile() {
        const size_t earlierErrors = diagnostics_.errorCount();
        if (tokens_.accept("package")) statement([&] { file_.package = header("a package name").name; });
        while (tokens_.accept("import")) statement([&] { file_.imports.push_back(header("a type to import")); });
        while (!tokens_.atEnd()) {
            const size_t errors = diagnostics_.errorCount();
            statement([&] { file_.declarations.push_back(declaration(preamble(), nullptr)); });
            if (diagnostics_.errorCount() != errors) tokens_.accept("}");  // Recovery stops in front of one.
        }
        if (file_.declarations.empty() && diagnostics_.errorCount() == earlierErrors) {
            diagnostics_.error({&file_.source}, msg::kNoDeclaration);
        }
    }

private:
    void statement(const auto& parseIt) {
        try {
            parseIt();
        } catch (const SyntaxError&) {
            tokens_.recover();
        }
    }

    Named header(std::string_view what) {
        Named named = tokens_.dottedName(what);
        tokens_.expectSemicolon();
        return named;
    }

    Preamble preamble() {
        Preamble result;
        while (true) {
            const Token& token = tokens_.peek();
            if (result.comment.empty() || token.comment.starts_with("/**")) result.comment = token.comment;
            if (tokens_.at("oneway") && !result.oneway) {
                result.oneway = tokens_.take().where;
            } else if (tokens_.at("@")) {
                for (Annotation& annotation : tokens_.annotations())
                    result.annotations.push_back(std::move(annotation));
            } else {
                return result;
            }
        }
    }

    void refuseOneway(const Preamble& lead) {
        if (lead.oneway) diagnostics_.error(*lead.oneway, msg::kMisplacedOneway);
    }

    std::optional<DeclarationKind> declarationKind() const {
        if (tokens_.at("interface")) return DeclarationKind::Interface;
        if (tokens_.at("parcelable")) return DeclarationKind::Parcelable;
        if (tokens_.at("union")) return DeclarationKind::Union;
        if (tokens_.at("enum")) return DeclarationKind::Enum;
        return std::nullopt;
    }

    std::unique_ptr<Declaration> declare(Named named, DeclarationKind kind, const Declaration* parent) {
        auto result = std::make_unique<Declaration>();
        result->fullName = qualify(parent != nullptr ? parent->fullName : file_.package, named.name);
        static_cast<Named&>(*result) = std::move(named);
        result->kind = kind;
        result->file = &file_;
        result->parent = parent;
        return result;
    }

    std::unique_ptr<Declaration> declaration(Preamble lead, const Declaration* parent) {
        const TokenStream::Nesting nesting(tokens_);
        const std::optional<DeclarationKind> kind = declarationKind();
        if (!kind) tokens_.fail("'interface', 'parcelable', 'union' or 'enum'");
        if (kind != DeclarationKind::Interface) refuseOneway(lead);
        tokens_.take();

        auto result = declare(tokens_.dottedName("the type's name"), *kind, parent);
        if (result->fullName.size() > kMaxNameLength) {
            diagnostics_.error(result->where, msg::kNameTooLong, kMaxNameLength);
            throw SyntaxError{};
        }
        result->comment = lead.comment;
        result->annotations = std::move(lead.annotations);
        if (kind == DeclarationKind::Parcelable || kind == DeclarationKind::Union) typeParameters(*result);

        if (kind == DeclarationKind::Parcelable && !tokens_.at("{")) {
            opaqueTail(*result);
        } else if (kind != DeclarationKind::Interface || !tokens_.accept(";")) {
            body(*result, lead.oneway.has_value());
        }
        if (kind == DeclarationKind::Union) addTag(*result);
        for (Constant& constant : result->constants) constant.owner = result.get();
        return result;
    }

    void typeParameters(Declaration& generic) {
        if (!tokens_.accept("<")) return;
        do {
            if (generic.typeParameters.size() == kMaxDepth) tokens_.fail("fewer type parameters");
            generic.typeParameters.push_back(tokens_.identifier("a type parameter"));
        } while (tokens_.accept(","));
        tokens_.expect(">");
    }

    void opaqueTail(Declaration& opaque) {
        opaque.kind = DeclarationKind::Opaque;
        while (tokens_.at("cpp_header") || tokens_.at("ndk_header") || tokens_.at("rust_type")) {
            const bool isOurs = tokens_.take().text == "cpp_header";
            if (!tokens_.peek().text.starts_with('"')) tokens_.fail("a string");
            const std::string_view quoted = tokens_.take().text;
            if (isOurs) opaque.cppHeader = quoted.substr(1, quoted.size() - 2);
        }
        tokens_.expectSemicolon();
    }

    void body(Declaration& owner, bool oneway) {
        // Only a preprocessed file, which has no package, declares bodies under their full names.
        if (owner.name.find('.') != std::string::npos && (owner.parent != nullptr || !file_.package.empty())) {
            diagnostics_.error(owner.where, msg::kDottedName, owner.name);
        }
        if (tokens_.at("extends") || tokens_.at("implements") || tokens_.at(":")) {
            diagnostics_.error(tokens_.peek().where, msg::kInheritance);
            throw SyntaxError{};
        }
        tokens_.expect("{");
        while (!tokens_.at("}") && !tokens_.atEnd()) {
            statement([&] { owner.kind == DeclarationKind::Enum ? enumerator(owner) : member(owner, oneway); });
        }
        tokens_.expect("}");
        if (tokens_.at(";")) diagnostics_.error(tokens_.take().where, msg::kSemicolonAfterBody);
    }

    void enumerator(Declaration& owner) {
        const std::string_view comment = tokens_.peek().comment;
        Constant result{tokens_.identifier("an enumerator")};
        result.comment = comment;
        result.expression.where = result.where;
        if (tokens_.accept("=")) result.expression = tokens_.expression();
        owner.constants.push_back(std::move(result));
        if (!tokens_.at("}") && !tokens_.accept(",")) tokens_.fail("',' or '}'");
    }

    void member(Declaration& owner, bool allOneway) {
        Preamble lead = preamble();
        if (declarationKind()) return owner.nested.push_back(declaration(std::move(lead), &owner));

        const bool isConstant = tokens_.accept("const");
        Type type = tokens_.type(std::move(lead.annotations));
        Named named = tokens_.identifier("a name");
        named.comment = lead.comment;
        if (isConstant) {
            refuseOneway(lead);
            tokens_.expect("=");
            owner.constants.push_back({std::move(named), std::move(type), tokens_.expression()});
        } else if (owner.kind == DeclarationKind::Interface) {
            Method method{std::move(named), std::move(type)};
            method.oneway = allOneway || lead.oneway;
            method.id = static_cast<uint32_t>(owner.methods.size());
            methodTail(method);
            owner.methods.push_back(std::move(method));
        } else {
            refuseOneway(lead);
            owner.fields.push_back({std::move(named), std::move(type)});
            if (tokens_.accept("=")) owner.fields.back().initializer = tokens_.expression();
        }
        tokens_.expectSemicolon();
    }

    void methodTail(Method& method) {
        tokens_.expect("(");
        if (!tokens_.accept(")")) {
            do {
                method.arguments.push_back(argument());
            } while (tokens_.accept(","));
            if (!tokens_.accept(")")) tokens_.fail("',' or ')'");
        }
        if (!tokens_.accept("=")) return;
        if (tokens_.peek().kind != Token::Kind::Literal) tokens_.fail("the method's id");
        const Token id = tokens_.take();
        const char* end = id.text.data() + id.text.size();
        const auto parsed = std::from_chars(id.text.data(), end, method.id);
        if (parsed.ec != std::errc() || parsed.ptr != end || method.id > kMaxMethodId) {
            diagnostics_.error(id.where, msg::kBadMethodId, kMaxMethodId);
        }
        method.hasExplicitId = true;
    }

    Argument argument() {
        Annotations annotations = tokens_.annotations();
        const Direction direction = tokens_.accept("in")      ? Direction::In
                                    : tokens_.accept("out")   ? Direction::Out
                                    : tokens_.accept("inout") ? Direction::InOut
                                                              : Direction::Unstated;
        Type type = tokens_.type(std::move(annotations));
        return {tokens_.identifier("an argument's name"), direction, std::move(type)};
    }

    void addTag(Declaration& owner) {
        auto tag = declare({"Tag", owner.where, {}}, DeclarationKind::Enum, &owner);
        tag->isUnionTag = true;
        for (const Field& field : owner.fields) {
            tag->constants.push_back({static_cast<const Named&>(field), {}, {field.where}, tag.get()});
        }
        owner.nested.insert(owner.nested.begin(), std::move(tag));
    }

    File& file_;
    Diagnostics& diagnostics_;
    TokenStream tokens_;
};

}  // namespace

void parse(File& file, Diagnostics& diagnostics) { Parser(file, diagnostics).parseFile(); }

}  // namespace aidlgen
