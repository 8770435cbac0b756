#pragma once

#include <string>

#include "frontend/Model.h"

/// Prints the model as AIDL in dump form: full names, no imports, evaluated constants, members grouped as methods,
/// fields, constants and nested types, and `oneway` on each method. Parsing the text gives the same model again.
/// Annotations' strings are printed as written, so pass text from a stranger through `printable`, line by line.
namespace aidlgen {

enum class Comments {
    None,
    Tags,  ///< Only `@deprecated` and `@hide`, which carry meaning.
    All,
};

/// A type without its annotations: `List<a.b.C>`, `int[3]`.
std::string printType(const Type& type);

std::string printValue(const Value& value);

/// The value of `expression`; or, if it needs a type that is missing, the expression itself.
std::string printExpression(const Expression& expression);

/// `@Backing(type="int")`.
std::string printAnnotation(const Annotation& annotation);

/// `oneway void f(in int[] a) = 3`, with no semicolon.
std::string printMethod(const Method& method);

/// A declaration with all that it holds, and a final line end.
std::string printDeclaration(const Declaration& declaration, Comments comments = Comments::Tags);

/// The whole `.aidl` file of a top-level declaration.
std::string printFile(const Declaration& declaration, Comments comments = Comments::Tags);

/// A top-level declaration under its full name, as `--preprocess` lists it.
std::string printPreprocessed(const Declaration& declaration);

}  // namespace aidlgen
