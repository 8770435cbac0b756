#pragma once

#include <vector>

#include "frontend/Diagnostics.h"
#include "frontend/Loader.h"
#include "frontend/Model.h"
#include "frontend/Options.h"

/// The passes between parsing and emitting, in the order in which `Frontend::analyze` runs them.
namespace aidlgen {

/// Binds every type and every constant that is named, loading the files that they lead to.
void resolveNames(Loader& loader, const Options& options, Diagnostics& diagnostics);

/// Gives every expression its value.
void evaluateExpressions(const std::vector<Declaration*>& all, Diagnostics& diagnostics);

/// Checks that annotations are known, well placed and well formed.
void checkAnnotations(const Declaration& declaration, Diagnostics& diagnostics);

/// Checks that values suit the types that they initialise, and converts them to those types.
void checkValues(Declaration& declaration, Diagnostics& diagnostics);

/// Checks the rules for types, members, directions and ids.
void checkDeclaration(const Declaration& declaration, const Options& options, Diagnostics& diagnostics);

/// Checks that no type contains itself.
void checkContainment(const std::vector<Declaration*>& all, Diagnostics& diagnostics);

/// Whether an argument of this type can be `out` or `inout`.
bool canBeReturned(const Type& type);

/// Whether no argument may have this name.
bool isReservedArgument(std::string_view name);

/// Calls `visit` with each expression of `declaration` that is not the value of one of its constants.
void forEachOtherExpression(Declaration& declaration, const auto& visit) {
    const auto visitParameters = [&](Annotations& annotations) {
        for (Annotation& annotation : annotations) {
            for (Annotation::Parameter& parameter : annotation.parameters) visit(parameter.expression);
        }
    };
    visitParameters(declaration.annotations);
    forEachType(declaration, [&](Type& type) {
        visitParameters(type.annotations);
        for (Expression& dimension : type.dimensions) visit(dimension);
    });
    for (Field& field : declaration.fields) {
        if (field.initializer) visit(*field.initializer);
    }
}

}  // namespace aidlgen
