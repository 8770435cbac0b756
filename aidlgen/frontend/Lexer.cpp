#include "frontend/Lexer.h"

#include <algorithm>

#include "frontend/Text.h"

namespace aidlgen {

bool isAidlKeyword(std::string_view word) {
    constexpr std::string_view kKeywords[] = {"package", "import", "parcelable", "interface", "enum", "union", "const",
                                              "oneway",  "in",     "out",        "inout",     "true", "false"};
    return std::find(std::begin(kKeywords), std::end(kKeywords), word) != std::end(kKeywords);
}

Token Lexer::next() {
    while (true) {
        const std::string_view comment = skipSpaceAndComments();
        if (diagnostics_.full()) at_ = text_.size();
        const size_t start = at_;
        if (start == text_.size()) return {Token::Kind::End, {}, {}, from(start)};
        if (const Token::Kind kind = scanToken(); kind != Token::Kind::End) {
            return {kind, text_.substr(start, at_ - start), comment, from(start)};
        }
        const std::string_view stray = text_.substr(start, at_ - start);
        const auto hex = [](char byte) { return digitsOf(static_cast<unsigned char>(byte), 16, 2); };
        diagnostics_.error(from(start), msg::kStrayCharacter, stray, join(stray, " ", hex));
    }
}

// A comment documents the next token if it is a `/** */` one, or if it starts its line and no blank line follows it.
// Line comments in a row count as one.
std::string_view Lexer::skipSpaceAndComments() {
    std::string_view comment;
    int lineEnds = at_ == 0 ? 1 : 0;  // Since the last token or comment.
    while (true) {
        const char c = peek();
        if (c == ' ' || c == '\t' || c == '\f' || c == '\v') {
            ++at_;
        } else if (c == '\n') {
            ++at_;
            if (++lineEnds > 1 && !comment.starts_with("/**")) comment = {};
        } else if (c == '/' && (peek(1) == '/' || peek(1) == '*')) {
            const bool isLine = peek(1) == '/';
            const bool isDoc = !isLine && peek(2) == '*' && peek(3) != '<' && peek(3) != '/';
            const size_t start =
                isLine && comment.starts_with("//") ? static_cast<size_t>(comment.data() - text_.data()) : at_;
            skipComment();
            if (isDoc || (lineEnds > 0 && !comment.starts_with("/**"))) comment = text_.substr(start, at_ - start);
            lineEnds = 0;
        } else {
            return comment;
        }
    }
}

void Lexer::skipComment() {
    if (peek(1) == '/') {
        at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (const size_t end = text_.find("*/", at_ + 2); end != text_.npos) {
        at_ = end + 2;
    } else {
        diagnostics_.error(from(at_), msg::kUnterminated, "comment", "*/");
        at_ = text_.size();
    }
}

// Returns `End` for a character that starts no token.
Token::Kind Lexer::scanToken() {
    const size_t start = at_;
    const char first = peek();
    if (isDigit(first) || (first == '.' && isDigit(peek(1)))) {
        scanNumber();
        return Token::Kind::Literal;
    }
    if (first == '"' || first == '\'') {
        scanQuoted();
        return Token::Kind::Literal;
    }
    if (isWordCharacter(first)) {
        while (isWordCharacter(peek())) ++at_;
        const std::string_view word = text_.substr(start, at_ - start);
        if (word == "true" || word == "false") return Token::Kind::Literal;
        return isAidlKeyword(word) ? Token::Kind::Keyword : Token::Kind::Identifier;
    }
    ++at_;
    if (std::string_view("{}()[];,.@+-*/%^~:?").find(first) != text_.npos) return Token::Kind::Symbol;
    if (std::string_view("<>=!&|").find(first) != text_.npos) {
        if (at_ < text_.size() && isOneOf(text_.substr(start, 2), "<< >> <= >= == != && ||")) ++at_;
        return Token::Kind::Symbol;
    }
    while (isContinuation(peek())) ++at_;
    return Token::Kind::End;
}

// Takes all that could belong to a number, and leaves it to the evaluator to say whether it is one.
void Lexer::scanNumber() {
    const bool isHex = peek() == '0' && toLower(peek(1)) == 'x';
    for (char last = '\0';; last = text_[at_++]) {
        const char c = peek();
        const bool isExponentSign = (c == '+' || c == '-') && toLower(last) == 'e' && !isHex;
        if (!isWordCharacter(c) && c != '.' && !isExponentSign) return;
    }
}

void Lexer::scanQuoted() {
    const size_t start = at_;
    const char quote = text_[at_++];
    while (at_ < text_.size() && peek() != '\n') {
        const char c = text_[at_++];
        if (c == quote) return;
        if (c == '\\' && at_ < text_.size() && peek() != '\n') ++at_;
    }
    diagnostics_.error(from(start), msg::kUnterminated, quote == '"' ? "string" : "character", quote);
}

}  // namespace aidlgen
