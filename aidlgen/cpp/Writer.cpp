#include "cpp/Writer.h"

namespace aidlgen::cpp {

void Writer::startLine() {
    if (gapWanted_ && !atBlockStart_) text_ += '\n';
    gapWanted_ = atBlockStart_ = false;
    text_.append(depth_ * kIndent, ' ');
}

void Writer::indent() {
    ++depth_;
    atBlockStart_ = true;
}

void Writer::close(std::string_view tail) {
    --depth_;
    gapWanted_ = false;
    line(tail);
}

void Writer::list(std::string_view head, const std::vector<std::string>& items, std::string_view tail) {
    const std::string joined = join(items, ", ");
    if (items.empty() || fits(head.size() + joined.size() + tail.size())) return line(head, joined, tail);
    line(head);
    ++depth_;
    std::string row;
    for (const std::string& item : items) {
        const std::string_view after = &item == &items.back() ? tail : ",";
        if (!row.empty() && !fits(row.size() + 1 + item.size() + after.size())) {
            line(row);
            row.clear();
        }
        append(row, row.empty() ? "" : " ", item, after);
    }
    line(row);
    --depth_;
}

void Writer::comment(const Named& named) {
    for (const std::string& text : commentLines(named.comment)) {
        // A backslash at the end, or its trigraph, would draw the next line of code into the comment.
        const bool continues = text.ends_with('\\') || text.ends_with("?\?/");
        line(text.empty() ? "///" : "/// ", text, continues ? " //" : "");
    }
}

void Writer::enterNamespace(const std::string& name) {
    gap();
    if (name == namespace_) return;
    if (!namespace_.empty()) line("}  // namespace ", namespace_);
    gap();
    if (!name.empty()) line("namespace ", name, " {");
    gap();
    namespace_ = name;
}

std::string stringLiteral(std::string_view text) {
    std::string out = "\"";
    for (const char c : text) {
        if (c == '"' || c == '\\' || (c == '?' && out.back() == '?')) {
            append(out, '\\', c);
        } else if (c >= ' ' && c <= '~') {
            out += c;
        } else {
            out += c == '\n' ? "\\n" : concat('\\', digitsOf(static_cast<unsigned char>(c), 8, 3));
        }
    }
    return out += '"';
}

}  // namespace aidlgen::cpp
