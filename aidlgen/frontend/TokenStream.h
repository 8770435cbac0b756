#pragma once

#include <string>
#include <string_view>

#include "frontend/Lexer.h"
#include "frontend/Model.h"

namespace aidlgen {

/// How deeply declarations, type arguments and brackets may nest, taken together.
inline constexpr int kMaxDepth = 64;

/// Thrown once a syntax error has been reported, and caught where parsing can go on. It never leaves the parser.
struct SyntaxError {};

/// The parser's view of a source: one token of look-ahead, and the parts of the grammar that declarations share.
class TokenStream {
public:
    TokenStream(const Source& source, Diagnostics& diagnostics)
        : lexer_(source, diagnostics), diagnostics_(diagnostics), token_(lexer_.next()) {}

    /// Counts one level of nesting while it lives.
    class Nesting {
    public:
        explicit Nesting(TokenStream& tokens);
        Nesting(const Nesting&) = delete;
        ~Nesting() { --tokens_.depth_; }

    private:
        TokenStream& tokens_;
    };

    const Token& peek() const { return token_; }
    bool at(std::string_view text) const { return token_.text == text; }
    bool atEnd() const { return token_.kind == Token::Kind::End; }
    Token take();
    bool accept(std::string_view text);
    void expect(std::string_view text);

    /// Takes the `;` that ends a statement. One that was forgotten at the end of a line is reported and assumed.
    void expectSemicolon();

    /// Reports that `expected` should stand at the current token.
    [[noreturn]] void fail(std::string_view expected);

    /// Skips to the end of the statement that an error was found in.
    void recover();

    Named identifier(std::string_view what);
    Named dottedName(std::string_view what);
    Annotations annotations();
    /// `leading` are the annotations that have been read already.
    Type type(Annotations leading = {});
    Expression expression();

private:
    void checkLength(const Named& named);
    Location since(Location start) const;
    Annotation annotation();
    void typeArguments(Type& type);
    void arraySuffixes(Type& type);
    void binary(Expression& out, int lowestPrecedence);
    void operand(Expression& out);

    Lexer lexer_;
    Diagnostics& diagnostics_;
    Token token_;
    uint32_t previousEnd_ = 0;
    int depth_ = 0;
    bool gaveUp_ = false;
};

}  // namespace aidlgen
