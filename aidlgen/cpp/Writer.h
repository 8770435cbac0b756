#pragma once

#include <string>
#include <string_view>

#include "frontend/Model.h"
#include "frontend/Text.h"

namespace aidlgen::cpp {

/// Collects lines of C++, and keeps track of indentation, blank lines and the open namespace.
class Writer {
public:
    void line(const auto&... parts) {
        startLine();
        append(text_, parts..., '\n');
    }

    /// A line that ends in an opening brace, which `close` matches.
    void open(const auto&... parts) {
        line(parts..., " {");
        indent();
    }
    void close(std::string_view tail = "}");
    void indent();

    /// A line such as `public:`, one level to the left.
    void label(const auto&... parts) {
        --depth_;
        line(parts...);
        indent();
    }

    /// `head`, the items with commas between, and `tail`: on one line if they fit, else on several.
    void list(std::string_view head, const std::vector<std::string>& items, std::string_view tail);

    /// Asks for a blank line before the next one, unless that starts or ends a block.
    void gap() { gapWanted_ = true; }

    /// The documentation of `named`, in a form in which none of its text can become code.
    void comment(const Named& named);

    /// Leaves the open namespace, if it is another, and enters this one. Empty means the global one.
    void enterNamespace(const std::string& name);

    /// Whether a line of this length would fit.
    bool fits(size_t length) const { return depth_ * kIndent + length <= kColumns; }

    const std::string& text() const { return text_; }

private:
    static constexpr size_t kIndent = 4;
    static constexpr size_t kColumns = 120;

    void startLine();

    std::string text_;
    std::string namespace_;
    size_t depth_ = 0;
    bool gapWanted_ = false;
    bool atBlockStart_ = true;
};

/// `text` as a C++ string literal.
std::string stringLiteral(std::string_view text);

}  // namespace aidlgen::cpp
