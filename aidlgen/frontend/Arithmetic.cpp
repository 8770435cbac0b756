#include "frontend/Arithmetic.h"

#include <algorithm>
#include <charconv>

#include "frontend/Text.h"

namespace aidlgen {
namespace {

using Integer = Value::Integer;
using Step = Expression::Step;

template <typename... Args>
Value refuse(const Step& step, Diagnostics& diagnostics, Message<sizeof...(Args)> message, const Args&... args) {
    diagnostics.error(step.where, message, args...);
    return {};
}

/// The signed number of `bits` bits that has the low bits of `pattern`.
constexpr int64_t reinterpret(uint64_t pattern, int bits) {
    return static_cast<int64_t>(pattern << (64 - bits)) >> (64 - bits);
}

bool takeSuffix(std::string_view& text, std::string_view suffix) {
    if (!text.ends_with(suffix)) return false;
    text.remove_suffix(suffix.size());
    return true;
}

Value integerLiteral(const Step& step, std::string_view text, bool isHex, Diagnostics& diagnostics) {
    const int unsignedBits = takeSuffix(text, "u8")    ? 8
                             : takeSuffix(text, "u32") ? 32
                             : takeSuffix(text, "u64") ? 64
                                                       : 0;
    const bool isLong = unsignedBits == 0 && (takeSuffix(text, "L") || takeSuffix(text, "l"));
    uint64_t number = 0;
    const char* end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, number, isHex ? 16 : 10);
    if (parsed.ptr != end || text.empty()) return refuse(step, diagnostics, msg::kBadNumber, step.text);

    if (parsed.ec == std::errc() && (unsignedBits != 0 || isHex)) {
        const int bits = unsignedBits != 0 ? unsignedBits : isLong || number > UINT32_MAX ? 64 : 32;
        if (bits == 64 || number >> bits == 0) return {Integer{reinterpret(number, bits), bits}};
    } else if (parsed.ec == std::errc() && number <= INT64_MAX) {
        const auto value = static_cast<int64_t>(number);
        return {Integer{value, isLong || !fits(value, 32) ? 64 : fits(value, 8) ? 8 : 32}};
    }
    return refuse(step, diagnostics, msg::kNumberOutOfRange, step.text);
}

Value realLiteral(const Step& step, std::string_view text, Diagnostics& diagnostics) {
    Value::Real real{0, takeSuffix(text, "f") || takeSuffix(text, "F")};
    const char* end = text.data() + text.size();
    float narrow = 0;
    const auto parsed =
        real.single ? std::from_chars(text.data(), end, narrow) : std::from_chars(text.data(), end, real.value);
    if (parsed.ptr != end) return refuse(step, diagnostics, msg::kBadNumber, step.text);
    if (parsed.ec != std::errc()) return refuse(step, diagnostics, msg::kNumberOutOfRange, step.text);
    if (real.single) real.value = narrow;
    return {real};
}

Value shift(const Step& step, int64_t value, int64_t count, int bits, Diagnostics& diagnostics) {
    if (value < 0) return refuse(step, diagnostics, msg::kShiftOfNegative, value);
    if (count >= bits || count <= -bits) return refuse(step, diagnostics, msg::kShiftTooFar, count, bits);
    const bool leftwards = (step.text == "<<") == (count >= 0);
    const int distance = static_cast<int>(count < 0 ? -count : count);
    if (!leftwards || distance == 0) return {Integer{value >> distance, bits}};
    // A bit may reach the sign, but not pass it.
    if (value >> (bits - distance) != 0) return refuse(step, diagnostics, msg::kOverflow, step.text, bits);
    return {Integer{reinterpret(static_cast<uint64_t>(value) << distance, bits), bits}};
}

std::optional<bool> compare(std::string_view op, int64_t a, int64_t b) {
    if (op == "==") return a == b;
    if (op == "!=") return a != b;
    if (op == "<") return a < b;
    if (op == ">") return a > b;
    if (op == "<=") return a <= b;
    if (op == ">=") return a >= b;
    if (op == "&&") return a != 0 && b != 0;
    if (op == "||") return a != 0 || b != 0;
    return std::nullopt;
}

/// Nothing if the result needs more than `bits` bits. A divisor is not zero.
std::optional<int64_t> calculate(char op, int64_t a, int64_t b, int bits) {
    int64_t result = 0;
    bool overflow = false;
    switch (op) {
    case '|': return a | b;
    case '&': return a & b;
    case '^': return a ^ b;
    case '+': overflow = __builtin_add_overflow(a, b, &result); break;
    case '-': overflow = __builtin_sub_overflow(a, b, &result); break;
    case '*': overflow = __builtin_mul_overflow(a, b, &result); break;
    default:
        overflow = b == -1 && (a == INT64_MIN || !fits(-a, bits));
        if (!overflow) result = op == '/' ? a / b : a % b;
    }
    return overflow || !fits(result, bits) ? std::nullopt : std::optional(result);
}

}  // namespace

std::optional<Integer> integerOf(const Value& value) {
    if (const auto* integer = value.as<Integer>()) return *integer;
    if (const bool* truth = value.as<bool>()) return Integer{*truth ? 1 : 0};
    return std::nullopt;
}

std::string_view describeValue(const Value& value) {
    constexpr std::string_view kKinds[] = {"unknown",     "a boolean", "an integer", "a floating-point number",
                                           "a character", "a string",  "a list"};
    return kKinds[value.data.index()];
}

Value literalValue(const Step& step, Diagnostics& diagnostics) {
    const std::string& text = step.text;
    if (text == "true" || text == "false") return {text == "true"};
    if (text.front() == '"') return {text.substr(1, text.size() - 2)};
    if (text.front() == '\'') {
        if (text == "'\\0'") return {u'\0'};
        if (text.size() == 3 && text[1] >= ' ' && text[1] <= '~') return {static_cast<char16_t>(text[1])};
        return refuse(step, diagnostics, msg::kBadCharacter);
    }
    const std::string digits = replaceAll(text, '_', "");
    if (digits.starts_with("0x") || digits.starts_with("0X")) {
        return integerLiteral(step, std::string_view(digits).substr(2), true, diagnostics);
    }
    if (digits.find_first_of(".eEfF") != std::string::npos) return realLiteral(step, digits, diagnostics);
    return integerLiteral(step, digits, false, diagnostics);
}

Value applyUnary(const Step& step, Value operand, Diagnostics& diagnostics) {
    if (operand.as<Value::Unknown>() != nullptr) return operand;
    const char op = step.text.front();
    if (const auto* real = operand.as<Value::Real>(); real != nullptr && (op == '+' || op == '-')) {
        return {Value::Real{op == '-' ? -real->value : real->value, real->single}};
    }
    const std::optional<Integer> integer = integerOf(operand);
    if (!integer) return refuse(step, diagnostics, msg::kBadOperand, step.text, describeValue(operand));
    if (op == '!') return {integer->value == 0};
    if (op != '-') return {Integer{op == '~' ? ~integer->value : integer->value, integer->bits}};
    if (const auto negated = calculate('-', 0, integer->value, integer->bits))
        return {Integer{*negated, integer->bits}};
    return refuse(step, diagnostics, msg::kOverflow, step.text, integer->bits);
}

Value applyBinary(const Step& step, Value left, Value right, Diagnostics& diagnostics) {
    if (left.as<Value::Unknown>() != nullptr) return left;
    if (right.as<Value::Unknown>() != nullptr) return right;
    const std::string& op = step.text;
    if (auto* text = std::get_if<std::string>(&left.data); text != nullptr && op == "+") {
        const auto* more = right.as<std::string>();
        if (more == nullptr) return refuse(step, diagnostics, msg::kBadJoin, describeValue(right));
        *text += *more;
        return left;
    }
    const std::optional<Integer> a = integerOf(left);
    const std::optional<Integer> b = integerOf(right);
    if (!a || !b) return refuse(step, diagnostics, msg::kBadOperand, op, describeValue(a ? right : left));

    const int bits = std::max({a->bits, b->bits, 32});
    if (op == "<<" || op == ">>") return shift(step, a->value, b->value, bits, diagnostics);
    if (const std::optional<bool> truth = compare(op, a->value, b->value)) return {*truth};
    if ((op == "/" || op == "%") && b->value == 0) return refuse(step, diagnostics, msg::kDivisionByZero);
    if (const auto result = calculate(op.front(), a->value, b->value, bits)) return {Integer{*result, bits}};
    return refuse(step, diagnostics, msg::kOverflow, op, bits);
}

}  // namespace aidlgen
