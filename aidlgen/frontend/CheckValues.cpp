#include "frontend/Arithmetic.h"
#include "frontend/Passes.h"
#include "frontend/Printer.h"
#include "frontend/Text.h"

namespace aidlgen {
namespace {

/// Converts one value to the type that it initialises.
class Conversion {
public:
    Conversion(const Type& type, Location where, Diagnostics& diagnostics)
        : type_(type), where_(where), diagnostics_(diagnostics) {}

    /// `depth` counts the array's dimensions that have been entered.
    void convert(Value& value, size_t depth = 0) {
        if (value.as<Value::Unknown>() != nullptr || type_.kind == TypeKind::Missing) return;
        if (depth == (type_.isVector ? 1 : type_.dimensions.size())) return convertElement(value);

        auto* items = std::get_if<Value::List>(&value.data);
        if (items == nullptr) return mismatch(value);
        const auto* size = type_.isVector ? nullptr : type_.dimensions[depth].value.as<Value::Integer>();
        if (size != nullptr && size->value != std::ssize(*items)) {
            diagnostics_.error(where_, msg::kWrongItemCount, size->value, items->size());
        }
        for (Value& item : *items) convert(item, depth + 1);
    }

private:
    void convertElement(Value& value) {
        switch (type_.kind) {
        case TypeKind::Boolean:
            if (const auto integer = integerOf(value)) return void(value.data = integer->value != 0);
            return mismatch(value);
        case TypeKind::Byte: return convertInteger(value, 8);
        case TypeKind::Int: return convertInteger(value, 32);
        case TypeKind::Long: return convertInteger(value, 64);
        case TypeKind::Float:
        case TypeKind::Double: return convertReal(value);
        case TypeKind::Char: return value.as<char16_t>() != nullptr ? void() : mismatch(value);
        case TypeKind::String: return checkString(value);
        default: break;
        }
        const auto* integer = value.as<Value::Integer>();
        if (!type_.isEnum()) {
            diagnostics_.error(where_, msg::kNoDefaultPossible, printType(type_));
        } else if (integer == nullptr || integer->enumerator == nullptr ||
                   integer->enumerator->owner != type_.declaration) {
            diagnostics_.error(where_, msg::kNotAnEnumerator, type_.name, type_.declaration->name);
        }
    }

    void convertInteger(Value& value, int bits) {
        const auto integer = integerOf(value);
        if (!integer) return mismatch(value);
        value.data = Value::Integer{integer->value, bits};
        if (fits(integer->value, bits)) return;
        Diagnostic& error = diagnostics_.error(where_, msg::kDoesNotFit, integer->value, builtinName(type_.kind));
        if (bits == 8 && integer->value > 0 && integer->value < 256) error.note({}, msg::kUseU8, integer->value);
    }

    void convertReal(Value& value) {
        auto* real = std::get_if<Value::Real>(&value.data);
        if (real == nullptr) return mismatch(value);
        if (type_.kind == TypeKind::Float && !real->single) diagnostics_.error(where_, msg::kFloatSuffix);
        real->single = type_.kind == TypeKind::Float;
    }

    void checkString(const Value& value) {
        const auto* text = value.as<std::string>();
        if (text == nullptr) return mismatch(value);
        if (!isPlainText(*text)) diagnostics_.error(where_, msg::kBadString);
    }

    void mismatch(const Value& value) {
        diagnostics_.error(where_, msg::kWrongValue, describeValue(value), printType(type_));
    }

    const Type& type_;
    Location where_;
    Diagnostics& diagnostics_;
};

void convert(Expression& expression, const Type& type, Diagnostics& diagnostics) {
    Conversion(type, expression.where, diagnostics).convert(expression.value);
}

bool suitsConstant(const Type& type) {
    const bool isReal = type.kind == TypeKind::Float || type.kind == TypeKind::Double;
    return !type.isArray() && (isIntegral(type.kind) || isReal || type.kind == TypeKind::String);
}

}  // namespace

void checkValues(Declaration& declaration, Diagnostics& diagnostics) {
    forEachType(declaration, [&](Type& type) {
        for (Expression& dimension : type.dimensions) {
            convert(dimension, builtinType(TypeKind::Int), diagnostics);
            const auto* size = dimension.value.as<Value::Integer>();
            if (size != nullptr && size->value < 0) diagnostics.error(dimension.where, msg::kNegativeSize, size->value);
        }
    });
    for (Field& field : declaration.fields) {
        if (field.initializer) convert(*field.initializer, field.type, diagnostics);
    }
    if (declaration.kind == DeclarationKind::Enum) {
        const Type backing = builtinType(declaration.backing());
        if (!isIntegral(backing.kind)) return;  // As `checkAnnotations` has said.
        for (Constant& enumerator : declaration.constants) convert(enumerator.expression, backing, diagnostics);
        return;
    }
    for (Constant& constant : declaration.constants) {
        if (suitsConstant(constant.type)) {
            convert(constant.expression, constant.type, diagnostics);
        } else if (constant.type.kind != TypeKind::Missing || !diagnostics.failed()) {
            diagnostics.error(constant.type.where, msg::kConstantType, printType(constant.type));
        }
    }
}

}  // namespace aidlgen
