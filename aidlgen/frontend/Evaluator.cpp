#include <iterator>

#include "frontend/Arithmetic.h"
#include "frontend/Graph.h"
#include "frontend/Passes.h"
#include "frontend/Text.h"

namespace aidlgen {
namespace {

using Step = Expression::Step;

/// The enumerator before `constant`, if its value follows from that one.
const Constant* predecessorOf(const Constant& constant) {
    const bool isFirst = &constant == constant.owner->constants.data();
    return constant.expression.steps.empty() && !isFirst ? &constant - 1 : nullptr;
}

class Evaluator {
public:
    explicit Evaluator(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

    /// All that `constant` refers to must have been evaluated.
    void evaluate(Constant& constant) {
        Expression& expression = constant.expression;
        if (!expression.steps.empty()) return evaluate(expression);
        const Constant* previous = predecessorOf(constant);
        if (previous == nullptr) {
            expression.value = {Value::Integer{}};
        } else if (const auto before = integerOf(previous->expression.value)) {
            // It is the backing type that limits the count, and not the width of the last value written.
            const int bits = before->value == INT32_MAX ? 64 : before->bits;
            expression.value = applyBinary({Step::Kind::Binary, constant.where, "+"},
                                           {Value::Integer{before->value, bits}}, {Value::Integer{1}}, diagnostics_);
        } else if (const auto* unknown = previous->expression.value.as<Value::Unknown>()) {
            expression.value = {*unknown};
        }
    }

    void evaluate(Expression& expression) {
        for (const Step& step : expression.steps) stack_.push_back(apply(step));
        if (!stack_.empty()) expression.value = pop();
    }

private:
    Value apply(const Step& step) {
        switch (step.kind) {
        case Step::Kind::Literal: return literalValue(step, diagnostics_);
        case Step::Kind::Reference: return valueOf(step);
        case Step::Kind::Unary: return applyUnary(step, pop(), diagnostics_);
        case Step::Kind::Binary: {
            Value right = pop();
            return applyBinary(step, pop(), std::move(right), diagnostics_);
        }
        case Step::Kind::List: break;
        }
        const auto first = stack_.end() - static_cast<ptrdiff_t>(step.count);
        Value::List items(std::make_move_iterator(first), std::make_move_iterator(stack_.end()));
        stack_.erase(first, stack_.end());
        for (Value& item : items) {
            if (item.as<Value::Unknown>() != nullptr) return std::move(item);
        }
        return {std::move(items)};
    }

    Value valueOf(const Step& reference) {
        const Constant* target = reference.target;
        if (target == nullptr) return {Value::Unknown{std::string(qualifierOf(reference.text))}};
        const Value& value = target->expression.value;
        if (value.as<Value::List>() != nullptr) return {};  // No constant can be one, as `checkValues` will say.
        if (const auto* text = value.as<std::string>(); text != nullptr && !afford(text->size(), reference)) return {};
        if (const auto* integer = value.as<Value::Integer>()) {
            const bool isEnumerator = target->owner->kind == DeclarationKind::Enum;
            return {Value::Integer{integer->value, integer->bits, isEnumerator ? target : nullptr}};
        }
        return value;
    }

    /// Thirty constants that each double the one before would otherwise take all memory.
    bool afford(size_t bytes, const Step& reference) {
        if (copiedText_ > kMaxSourceSize) return false;
        copiedText_ += bytes;
        if (copiedText_ <= kMaxSourceSize) return true;
        diagnostics_.error(reference.where, msg::kTooMuchText, kMaxSourceSize >> 20);
        return false;
    }

    Value pop() {
        Value top = std::move(stack_.back());
        stack_.pop_back();
        return top;
    }

    Diagnostics& diagnostics_;
    std::vector<Value> stack_;
    size_t copiedText_ = 0;
};

}  // namespace

void evaluateExpressions(const std::vector<Declaration*>& all, Diagnostics& diagnostics) {
    std::vector<Constant*> constants;
    for (Declaration* declaration : all) {
        for (Constant& constant : declaration->constants) constants.push_back(&constant);
    }
    const auto needs = [](const Constant& constant, const auto& add) {
        add(predecessorOf(constant));
        for (const Step& step : constant.expression.steps) add(step.target);
    };

    Evaluator evaluator(diagnostics);
    for (const auto& [group, cyclic] : dependencyOrder(constants, needs)) {
        if (!cyclic) {
            evaluator.evaluate(*group.front());
            continue;
        }
        Diagnostic& error = diagnostics.error(group.front()->where, msg::kConstantCycle, group.front()->name);
        if (group.size() > 1) error.note(group.back()->where, msg::kPartOfCycle, group.back()->name);
    }
    for (Declaration* declaration : all) {
        forEachOtherExpression(*declaration, [&](Expression& expression) { evaluator.evaluate(expression); });
    }
}

}  // namespace aidlgen
