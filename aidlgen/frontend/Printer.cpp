#include "frontend/Printer.h"

#include <algorithm>
#include <charconv>

#include "frontend/Text.h"

namespace aidlgen {
namespace {

std::string spell(const Value::Unknown&) { return "?"; }
std::string spell(bool truth) { return truth ? "true" : "false"; }
std::string spell(char16_t c) { return c == 0 ? "'\\0'" : concat('\'', static_cast<char>(c), '\''); }
std::string spell(const std::string& text) { return concat('"', text, '"'); }
std::string spell(const Value::List& items) { return concat('{', join(items, ", ", printValue), '}'); }

std::string spell(const Value::Integer& integer) {
    if (const Constant* enumerator = integer.enumerator) return qualify(enumerator->owner->fullName, enumerator->name);
    return integer.value == INT64_MIN ? "0x8000000000000000L" : std::to_string(integer.value);
}

std::string spell(const Value::Real& real) {
    char digits[32];  // The fewest that give the same number again.
    const auto written = real.single ? std::to_chars(digits, std::end(digits), static_cast<float>(real.value))
                                     : std::to_chars(digits, std::end(digits), real.value);
    std::string text(digits, written.ptr);
    if (text.find_first_of(".e") == std::string::npos) text += ".0";
    return real.single ? text + 'f' : text;
}

/// Each annotation with a space after it, in alphabetical order.
std::string printAnnotations(const Annotations& annotations) {
    std::vector<std::string> texts;
    for (const Annotation& annotation : annotations) texts.push_back(printAnnotation(annotation) + ' ');
    std::sort(texts.begin(), texts.end());
    return join(texts, "");
}

class DeclarationPrinter {
public:
    explicit DeclarationPrinter(Comments comments) : comments_(comments) {}

    void print(const Declaration& declaration, std::string_view name) {
        comment(declaration);
        if (!declaration.annotations.empty()) line(trim(printAnnotations(declaration.annotations)));
        std::string head = concat(declaration.keyword(), ' ', name);
        if (!declaration.typeParameters.empty()) {
            append(head, '<', join(declaration.typeParameters, ", ", [](const Named& each) { return each.name; }), '>');
        }
        if (declaration.kind == DeclarationKind::Opaque) {
            const bool isWritten = !declaration.cppHeader.empty() && declaration.cppName.empty();
            return line(head, isWritten ? concat(" cpp_header ", spell(declaration.cppHeader)) : "", ';');
        }
        line(head, " {");
        indent_ += "    ";
        members(declaration);
        indent_.resize(indent_.size() - 4);
        line('}');
    }

    std::string out;

private:
    void members(const Declaration& declaration) {
        for (const Method& method : declaration.methods) {
            comment(method);
            line(printMethod(method), ';');
        }
        for (const Field& field : declaration.fields) {
            comment(field);
            line(printAnnotations(field.type.annotations), printType(field.type), ' ', field.name,
                 field.initializer ? concat(" = ", printExpression(*field.initializer)) : "", ';');
        }
        for (const Constant& constant : declaration.constants) {
            comment(constant);
            const std::string value = printExpression(constant.expression);
            if (declaration.kind == DeclarationKind::Enum) {
                line(constant.name, value.empty() ? "" : " = ", value, ',');
            } else {
                line(printAnnotations(constant.type.annotations), "const ", printType(constant.type), ' ',
                     constant.name, " = ", value, ';');
            }
        }
        for (const auto& child : declaration.nested) {
            if (!child->isUnionTag) print(*child, child->name);
        }
    }

    void comment(const Named& named) {
        if (comments_ == Comments::None || named.comment.empty()) return;
        std::vector<std::string> lines;
        if (comments_ == Comments::All) {
            lines = commentLines(named.comment);
        } else {
            if (commentTag(named.comment, "@hide")) lines.emplace_back("@hide");
            if (const auto why = commentTag(named.comment, "@deprecated"))
                lines.emplace_back(trim("@deprecated " + *why));
        }
        for (std::string& text : lines) {  // A line comment can hold what would end a block.
            for (size_t at = 0; (at = text.find("*/", at)) != std::string::npos;) text.insert(++at, 1, ' ');
        }
        if (lines.size() == 1) line("/** ", lines[0], " */");
        if (lines.size() <= 1) return;
        line("/**");
        for (const std::string& text : lines) line(text.empty() ? " *" : " * ", text);
        line(" */");
    }

    void line(const auto&... parts) { append(out, indent_, parts..., '\n'); }

    Comments comments_;
    std::string indent_;
};

}  // namespace

std::string printType(const Type& type) {
    std::string text = type.name;
    if (!type.arguments.empty()) append(text, '<', join(type.arguments, ", ", printType), '>');
    if (type.isVector) text += "[]";
    for (const Expression& dimension : type.dimensions) append(text, '[', printExpression(dimension), ']');
    return text;
}

std::string printValue(const Value& value) {
    return std::visit([](const auto& alternative) { return spell(alternative); }, value.data);
}

std::string printExpression(const Expression& expression) {
    if (expression.value.as<Value::Unknown>() == nullptr) return printValue(expression.value);
    const std::vector<Expression::Step>& steps = expression.steps;
    if (steps.empty()) return {};
    if (steps.size() == 1) return steps[0].text;
    return expression.where.source->text.substr(expression.where.offset, expression.where.length);
}

std::string printAnnotation(const Annotation& annotation) {
    if (annotation.parameters.empty()) return '@' + annotation.name;
    std::vector<std::string> texts;
    texts.reserve(annotation.parameters.size());
    for (const auto& parameter : annotation.parameters) {
        texts.push_back(concat(parameter.name, '=', printExpression(parameter.expression)));
    }
    std::sort(texts.begin(), texts.end());
    return concat('@', annotation.name, '(', join(texts, ", "), ')');
}

std::string printMethod(const Method& method) {
    const auto printArgument = [](const Argument& argument) {
        constexpr std::string_view kDirections[] = {"", "in ", "out ", "inout "};
        return concat(kDirections[static_cast<size_t>(argument.direction)], printAnnotations(argument.type.annotations),
                      printType(argument.type), ' ', argument.name);
    };
    return concat(printAnnotations(method.result.annotations), method.oneway ? "oneway " : "", printType(method.result),
                  ' ', method.name, '(', join(method.arguments, ", ", printArgument), ')',
                  method.hasExplicitId ? concat(" = ", std::to_string(method.id)) : "");
}

std::string printDeclaration(const Declaration& declaration, Comments comments) {
    DeclarationPrinter printer(comments);
    printer.print(declaration, declaration.name);
    return std::move(printer.out);
}

std::string printFile(const Declaration& declaration, Comments comments) {
    // In a preprocessed file it is the name that carries the package.
    const std::string_view package = qualifierOf(declaration.fullName);
    DeclarationPrinter printer(comments);
    if (!package.empty()) append(printer.out, "package ", package, ";\n\n");
    printer.print(declaration, lastComponent(declaration.fullName));
    return std::move(printer.out);
}

std::string printPreprocessed(const Declaration& declaration) {
    DeclarationPrinter printer(Comments::Tags);
    printer.print(declaration, declaration.fullName);
    return std::move(printer.out);
}

}  // namespace aidlgen
