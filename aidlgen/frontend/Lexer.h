#pragma once

#include <string_view>

#include "frontend/Diagnostics.h"
#include "frontend/Source.h"

namespace aidlgen {

/// The longest name that is accepted, with its dots.
inline constexpr size_t kMaxNameLength = 512;

struct Token {
    enum class Kind { End, Identifier, Keyword, Literal, Symbol };

    Kind kind = Kind::End;
    std::string_view text;     ///< Of a string or a character, with its quotes.
    std::string_view comment;  ///< The comment that leads up to the token.
    Location where;
};

/// Whether AIDL keeps this word for itself.
bool isAidlKeyword(std::string_view word);

/// Splits a source into tokens. What cannot be one is reported and skipped.
class Lexer {
public:
    Lexer(const Source& source, Diagnostics& diagnostics)
        : source_(source), text_(source.text), diagnostics_(diagnostics) {}

    Token next();

    /// Goes back to `offset`, which lies within the last token.
    void rewind(size_t offset) { at_ = offset; }

private:
    std::string_view skipSpaceAndComments();
    void skipComment();
    Token::Kind scanToken();
    void scanNumber();
    void scanQuoted();

    char peek(size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
    Location from(size_t start) const {
        return {&source_, static_cast<uint32_t>(start), static_cast<uint32_t>(at_ - start)};
    }

    const Source& source_;
    std::string_view text_;
    Diagnostics& diagnostics_;
    size_t at_ = 0;
};

}  // namespace aidlgen
