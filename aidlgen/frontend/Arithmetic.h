#pragma once

#include "frontend/Diagnostics.h"
#include "frontend/Model.h"

/// The meaning of one step of a constant expression. Each function reports what is wrong at the step and then returns
/// an unknown value; an unknown operand passes through in silence.
namespace aidlgen {

Value literalValue(const Expression::Step& step, Diagnostics& diagnostics);
Value applyUnary(const Expression::Step& step, Value operand, Diagnostics& diagnostics);
Value applyBinary(const Expression::Step& step, Value left, Value right, Diagnostics& diagnostics);

/// Whether a signed integer of `bits` bits can hold `value`.
constexpr bool fits(int64_t value, int bits) {
    return bits == 64 || (value >= -(int64_t{1} << (bits - 1)) && value < (int64_t{1} << (bits - 1)));
}

/// The value as an integer, if it is one or a boolean.
std::optional<Value::Integer> integerOf(const Value& value);

/// What kind of value it is, for a message: "an integer", "a string", ...
std::string_view describeValue(const Value& value);

}  // namespace aidlgen
