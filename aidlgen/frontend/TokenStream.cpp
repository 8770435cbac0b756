#include "frontend/TokenStream.h"

#include <utility>

#include "frontend/Text.h"

namespace aidlgen {
namespace {

using Step = Expression::Step;

/// C's precedence, from 1 up; 0 for what is not a binary operator.
int precedenceOf(const Token& token) {
    constexpr std::string_view kLevels[] = {"||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"};
    if (token.kind != Token::Kind::Symbol || token.text == "," || token.text == ";") return 0;
    int precedence = 0;
    for (const std::string_view level : kLevels) {
        ++precedence;
        if (isOneOf(token.text, level)) return precedence;
    }
    return 0;
}

}  // namespace

TokenStream::Nesting::Nesting(TokenStream& tokens) : tokens_(tokens) {
    if (tokens.depth_ == kMaxDepth) {
        tokens.diagnostics_.error(tokens.token_.where, msg::kTooDeep, kMaxDepth);
        tokens.gaveUp_ = true;
        tokens.token_ = {Token::Kind::End, {}, {}, tokens.token_.where};
        throw SyntaxError{};
    }
    ++tokens.depth_;
}

Token TokenStream::take() {
    if (atEnd()) return token_;
    previousEnd_ = token_.where.offset + token_.where.length;
    return std::exchange(token_, lexer_.next());
}

bool TokenStream::accept(std::string_view text) {
    if (!at(text)) return false;
    take();
    return true;
}

void TokenStream::expect(std::string_view text) {
    if (!accept(text)) fail(concat('\'', text, '\''));
}

void TokenStream::expectSemicolon() {
    if (accept(";")) return;
    const Source& source = *token_.where.source;
    const auto gap = std::string_view(source.text).substr(previousEnd_, token_.where.offset - previousEnd_);
    if (gap.find('\n') == gap.npos && !at("}")) fail("';'");
    diagnostics_.error({&source, previousEnd_, 1}, msg::kMissingSemicolon);
}

void TokenStream::fail(std::string_view expected) {
    if (!atEnd()) {
        diagnostics_.error(token_.where, msg::kExpected, expected, token_.text.substr(0, 80));
    } else if (!std::exchange(gaveUp_, true)) {
        diagnostics_.error({token_.where.source, previousEnd_, 1}, msg::kExpectedAtEnd, expected);
    }
    throw SyntaxError{};
}

void TokenStream::recover() {
    for (size_t open = 0; !atEnd() && (open > 0 || !at("}"));) {
        const std::string_view text = take().text;
        if (text == "{") ++open;
        if (text == "}" && --open == 0 && !at(";")) return;
        if (text == ";" && open == 0) return;
    }
}

Location TokenStream::since(Location start) const { return {start.source, start.offset, previousEnd_ - start.offset}; }

void TokenStream::checkLength(const Named& named) {
    if (named.name.size() <= kMaxNameLength) return;
    diagnostics_.error(named.where, msg::kNameTooLong, kMaxNameLength);
    throw SyntaxError{};
}

Named TokenStream::identifier(std::string_view what) {
    if (token_.kind == Token::Kind::Keyword) fail(concat(what, " that is not a keyword"));
    if (token_.kind != Token::Kind::Identifier) fail(what);
    const Token token = take();
    Named named{std::string(token.text), token.where, {}};
    checkLength(named);
    return named;
}

Named TokenStream::dottedName(std::string_view what) {
    Named named = identifier(what);
    while (accept(".")) {
        if (at("*")) {
            diagnostics_.error(token_.where, msg::kWildcard);
            throw SyntaxError{};
        }
        // After a dot a keyword is unambiguous, and packages such as `com.example.in` exist.
        append(named.name, '.', token_.kind == Token::Kind::Keyword ? std::string(take().text) : identifier(what).name);
        checkLength(named);
    }
    named.where = since(named.where);
    return named;
}

Annotations TokenStream::annotations() {
    Annotations all;
    while (at("@")) all.push_back(annotation());
    return all;
}

Annotation TokenStream::annotation() {
    const Token sign = take();
    Annotation result{identifier("an annotation's name")};
    result.where = since(sign.where);
    result.comment = sign.comment;
    if (!accept("(") || accept(")")) return result;
    do {
        Expression first = expression();
        const bool isKey = first.steps.size() == 1 && first.steps[0].kind == Step::Kind::Reference && accept("=");
        Annotation::Parameter& parameter = result.parameters.emplace_back();
        parameter.name = isKey ? first.steps[0].text : std::string("value");
        parameter.where = first.where;
        parameter.expression = isKey ? expression() : std::move(first);
    } while (accept(","));
    expect(")");
    return result;
}

Type TokenStream::type(Annotations leading) {
    Type result;
    result.annotations = std::move(leading);
    while (at("@")) result.annotations.push_back(annotation());
    Named named = dottedName("a type");
    result.name = std::move(named.name);
    result.where = named.where;
    if (accept("<")) typeArguments(result);
    arraySuffixes(result);
    return result;
}

void TokenStream::typeArguments(Type& generic) {
    const Nesting nesting(*this);
    do {
        generic.arguments.push_back(type());
    } while (accept(","));
    if (at(">>")) {  // It closes two lists: take its first half.
        lexer_.rewind(token_.where.offset + 1);
        token_.text = ">";
        token_.where.length = 1;
    }
    expect(">");
}

void TokenStream::arraySuffixes(Type& element) {
    while (at("[")) {
        const Location bracket = take().where;
        if (element.isVector || (at("]") && element.isArray())) diagnostics_.error(bracket, msg::kNestedVector);
        if (element.dimensions.size() == kMaxDepth) {
            diagnostics_.error(bracket, msg::kTooDeep, kMaxDepth);
            throw SyntaxError{};
        }
        if (at("]")) {
            element.isVector = true;
        } else {
            element.dimensions.push_back(expression());
        }
        expect("]");
    }
}

Expression TokenStream::expression() {
    Expression result;
    const Location start = token_.where;
    binary(result, 1);
    result.where = since(start);
    return result;
}

void TokenStream::binary(Expression& out, int lowestPrecedence) {
    operand(out);
    for (int precedence = 0; (precedence = precedenceOf(token_)) >= lowestPrecedence;) {
        const Token op = take();
        binary(out, precedence + 1);
        out.steps.push_back({Step::Kind::Binary, op.where, std::string(op.text)});
    }
}

void TokenStream::operand(Expression& out) {
    const Nesting nesting(*this);
    const Token first = token_;
    if (first.kind == Token::Kind::Literal) {
        out.steps.push_back({Step::Kind::Literal, first.where, std::string(take().text)});
    } else if (first.kind == Token::Kind::Identifier) {
        Named named = dottedName("a name");
        out.steps.push_back({Step::Kind::Reference, named.where, std::move(named.name)});
    } else if (accept("+") || accept("-") || accept("~") || accept("!")) {
        operand(out);
        out.steps.push_back({Step::Kind::Unary, first.where, std::string(first.text)});
    } else if (accept("(")) {
        binary(out, 1);
        expect(")");
    } else if (accept("{")) {
        size_t count = 0;
        for (bool more = true; more && !at("}"); more = accept(",")) {
            binary(out, 1);
            ++count;
        }
        expect("}");
        out.steps.push_back({Step::Kind::List, first.where, {}, count});
    } else {
        fail("a value");
    }
}

}  // namespace aidlgen
