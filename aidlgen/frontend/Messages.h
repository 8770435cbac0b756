#pragma once

#include <cstddef>
#include <string_view>

namespace aidlgen {

/// The text of a diagnostic that takes `Arity` arguments. A wrong count, here or at a use, does not compile.
template <size_t Arity>
struct Message {
    consteval Message(const char* format) : text(format) {
        size_t count = 0;
        for (size_t at = text.find("{}"); at != text.npos; at = text.find("{}", at + 2)) ++count;
        if (count != Arity) throw "the text has another number of arguments";
    }
    std::string_view text;
};

/// The catalogue of all that aidlgen says about its input.
namespace msg {

// Notes.
constexpr Message<0> kFirstHere = "the other one is here";
constexpr Message<1> kDeclaredHere = "'{}' is declared here";
constexpr Message<1> kPartOfCycle = "'{}' is part of the cycle";
constexpr Message<0> kTooManyErrors = "too many errors: the rest are not shown";

// Files and limits.
constexpr Message<2> kCannotRead = "cannot read {}: {}";
constexpr Message<2> kCannotWrite = "cannot write {}: {}";
constexpr Message<2> kTooLarge = "{} is larger than the limit of {} MiB: split it";
constexpr Message<1> kTooDeep = "this nests deeper than the limit of {} levels";
constexpr Message<1> kNameTooLong = "this name is longer than the limit of {} characters";
constexpr Message<1> kTooMuchText = "string constants expand to more than the limit of {} MiB";
constexpr Message<2> kWrongPath =
    "'{}' must be in a file whose path ends in {}: move the file, or correct the package or the name";
constexpr Message<3> kInTwoRoots = "'{}' is ambiguous, as both {} and {} exist: drop one of their include roots";

// Syntax.
constexpr Message<2> kStrayCharacter = "'{}' (bytes {}) can stand only in a comment";
constexpr Message<2> kUnterminated = "this {} has no closing {}";
constexpr Message<2> kExpected = "expected {}, but found '{}'";
constexpr Message<1> kExpectedAtEnd = "expected {}, but the file ends";
constexpr Message<0> kMissingSemicolon = "expected ';'";
constexpr Message<0> kSemicolonAfterBody = "no ';' follows a body in AIDL: remove it";
constexpr Message<0> kNoDeclaration = "this file declares no interface, parcelable, union or enum";
constexpr Message<1> kTwoBodies = "a file holds one type with a body: move '{}' to its own file, or nest it";
constexpr Message<1> kDottedName = "'{}' cannot have a dot in its name: use the package, or nest the type";
constexpr Message<0> kWildcard = "AIDL has no wildcards: import each type by name";
constexpr Message<0> kInheritance = "AIDL has no inheritance; an enum's type is set with @Backing(type=\"int\")";
constexpr Message<0> kMisplacedOneway = "only a method or an interface can be oneway";
constexpr Message<0> kNestedVector =
    "only fixed arrays have several dimensions: give each a size, or wrap the inner array in a parcelable";
constexpr Message<1> kBadMethodId = "a method's id is a decimal number from 0 to {}";

// Names.
constexpr Message<2> kRepeated = "the {} '{}' appears twice";
constexpr Message<1> kUnknownType = "unknown type '{}'";
constexpr Message<1> kImportIt = "add 'import {};'";
constexpr Message<1> kImportNotFound = "cannot find the import '{}' under any include root";
constexpr Message<1> kImportSkipped = "cannot find the import '{}': what needs it is left out";
constexpr Message<1> kHowToSupply =
    "add its root with -I, name your own C++ type with --map-type {}=ns::Type:header.h, or leave out what needs it "
    "with --skip-unmapped";
constexpr Message<1> kAmbiguousImport = "'{}' is ambiguous, as two imports end in it: drop one, and use its full name";
constexpr Message<2> kUnknownConstant = "there is no constant '{}' in '{}'";
constexpr Message<2> kQualifyConstant = "a bare name is sought in its own type only: write '{}.{}'";
constexpr Message<1> kNamedAsParent = "the nested type '{}' cannot have the name of the type around it";
constexpr Message<1> kReservedMethod = "every interface has a method '{}' already: rename this one";
constexpr Message<1> kReservedArgument =
    "an argument cannot be called '{}': Java's keywords and names that start with _aidl are reserved";

// Constant expressions.
constexpr Message<1> kBadNumber = "'{}' is not a number";
constexpr Message<1> kNumberOutOfRange = "the number {} is out of range";
constexpr Message<0> kBadCharacter = "a character is one printable ASCII character, or '\\0'";
constexpr Message<0> kBadString = "a string holds only printable ASCII, and no backslash";
constexpr Message<2> kBadOperand = "'{}' cannot be applied to {}";
constexpr Message<1> kBadJoin = "a string cannot be joined with {}";
constexpr Message<2> kOverflow = "the result of '{}' overflows {} bits (the suffix L gives an operand 64)";
constexpr Message<0> kDivisionByZero = "division by zero";
constexpr Message<1> kShiftOfNegative = "the negative value {} cannot be shifted";
constexpr Message<2> kShiftTooFar = "a shift by {} overflows {} bits (the suffix L gives an operand 64)";
constexpr Message<1> kConstantCycle = "the value of '{}' depends on itself";
constexpr Message<1> kConstantType = "a constant cannot be of type '{}': use byte, int, long, float, double or String";
constexpr Message<2> kWrongValue = "{} cannot initialise '{}'";
constexpr Message<2> kDoesNotFit = "{} does not fit in the type '{}'";
constexpr Message<1> kUseU8 = "{}u8 is the byte with those bits; an enum widens with @Backing(type=\"int\")";
constexpr Message<0> kFloatSuffix = "a float needs the suffix f, as in 1.5f";
constexpr Message<2> kNotAnEnumerator = "the default must be an enumerator of '{}', written {}.NAME";
constexpr Message<1> kNoDefaultPossible = "a field of type '{}' cannot have a default";
constexpr Message<2> kWrongItemCount = "the array has {} items, but its default has {}";
constexpr Message<1> kNegativeSize = "an array cannot have the negative size {}";

// Types.
constexpr Message<0> kVoid = "only a method's result can be void";
constexpr Message<1> kArrayElement = "there are no arrays of {}";
constexpr Message<1> kListElement = "a List cannot hold '{}': wrap it in a parcelable";
constexpr Message<2> kListOfScalars = "a List cannot hold '{}': use {}[]";
constexpr Message<1> kMapKey = "the keys of a Map must be String, not '{}'";
constexpr Message<1> kRawField =
    "a field cannot be a {} without type arguments: add them, or leave the type out with --skip-unmapped";
constexpr Message<3> kTypeArgumentCount = "'{}' takes {} type argument(s), not {}";
constexpr Message<1> kFieldOfParameter = "a field cannot be of type '{}': type parameters are only tags";
constexpr Message<0> kMisplacedHolder = "a ParcelableHolder can only be a field of a parcelable";
constexpr Message<1> kNestedInGeneric = "the generic type '{}' cannot have nested types";
constexpr Message<1> kNestedOpaque = "the nested parcelable '{}' needs a body";
constexpr Message<1> kContainsItself = "'{}' contains itself: break the cycle with @nullable(heap=true) or an array";
constexpr Message<3> kEmpty = "the {} '{}' needs at least one {}";
constexpr Message<2> kOnlyCaseDiffers = "the members '{}' and '{}' differ only in the case of their first letter";
constexpr Message<1> kFirstMemberDefault =
    "a union starts as its first member, so '{}' needs a default (or, for an array, @nullable)";

// Methods.
constexpr Message<2> kNeedsDirection = "the argument '{}' must be marked {}";
constexpr Message<2> kWrongDirection = "an argument of type '{}' can only be {}";
constexpr Message<1> kOnewayResult = "the oneway method '{}' has no reply, so it must return void";
constexpr Message<1> kOnewayOut = "the oneway method '{}' has no reply, so it can have no out or inout argument";
constexpr Message<0> kSomeIds = "give an id to every method or to none";

// Annotations.
constexpr Message<1> kUnknownAnnotation = "unknown annotation '@{}'";
constexpr Message<2> kMisplacedAnnotation = "@{} cannot stand on {}";
constexpr Message<0> kAnnotatedArgument = "a type argument cannot be annotated: annotate the whole type";
constexpr Message<3> kUnknownParameter = "@{} has no parameter '{}' (it has: {})";
constexpr Message<2> kMissingParameter = "@{} needs the parameter '{}'";
constexpr Message<3> kParameterValue = "the parameter '{}' of @{} must be {}";
constexpr Message<2> kBadToken = "the text of @{} must have from 1 to {} characters";
constexpr Message<1> kCannotBeNull = "'{}' cannot be @nullable";
constexpr Message<1> kHeapNeedsParcelable = "heap=true is for a parcelable or a union, not '{}'";
constexpr Message<1> kUtf8NeedsString = "@utf8InCpp is for strings, not '{}'";
constexpr Message<1> kBadBacking = "an enum is backed by \"byte\", \"int\" or \"long\", not \"{}\"";
constexpr Message<0> kPermissionForm = "@EnforcePermission takes one permission, or a list of them as anyOf or allOf";
constexpr Message<1> kTwoPolicies = "the method '{}' has two annotations about permissions: keep one";
constexpr Message<2> kNotFixedSize = "the field '{}' has no fixed size, but '{}' is @FixedSize";
constexpr Message<2> kNotStructured = "'{}' is a parcelable without a body, which {} refuses";
constexpr Message<1> kNotVintf = "'{}' is not @VintfStability, which --stability=vintf demands";

// C++ output.
constexpr Message<1> kMappedHasBody = "'{}' has a body, so --map-type cannot replace it";
constexpr Message<2> kUnmapped =
    "'{}' is a parcelable without a body, so it needs a C++ type: name one with --map-type {}=ns::Type:header.h or "
    "with cpp_header, or leave out what needs it with --skip-unmapped";
constexpr Message<1> kJavaOnly =
    "'{}' exists only in Java: use an array or a parcelable, or leave out what needs it with --skip-unmapped";
constexpr Message<3> kSkipped = "the {} '{}' is left out: there is no C++ type for '{}'";
constexpr Message<3> kCppNameClash = "'{}' and '{}' both need the C++ name '{}': rename one";

// Versions of an API.
constexpr Message<1> kNoDumps = "there is no .aidl file under {}";
constexpr Message<0> kOldVersionHere = "the old version is here";
constexpr Message<0> kNewVersionHere = "the new version is here";
constexpr Message<2> kApiRemoved = "the {} '{}' is gone from the new version: keep it, and mark it @deprecated";
constexpr Message<4> kApiChanged = "the {} of '{}' changed from {} to {}";
constexpr Message<2> kApiFixedSize = "the field '{}' cannot be added to '{}', which is @FixedSize";
constexpr Message<1> kApiNewField = "old peers do not send the new field '{}': give it a default, or make it @nullable";
constexpr Message<1> kApiUnknownEnum = "if '{}' is an enum with a zero, add its root with -I";
constexpr Message<1> kApiAdded = "the type '{}' is new";
constexpr Message<3> kApiDiffers = "'{}' differs: where the old version has `{}`, the new one has `{}`";

// The C++ front end.
constexpr Message<1> kClang = "{}";
constexpr Message<1> kClangFailed = "libclang cannot parse {}: check the flags after --";
constexpr Message<1> kNoInterface = "{} defines no class I that derives from binderpp::Interface<I>";
constexpr Message<2> kCannotTravel = "the type '{}' cannot travel: {}";
constexpr Message<2> kBadMethod = "the method '{}' cannot be called remotely: {}";
constexpr Message<2> kBadInterface = "the interface '{}' {}";
constexpr Message<2> kBadAttribute = "[[binderpp::{}]] {}";
constexpr Message<1> kNotAidlName = "'{}' cannot be a name in AIDL: rename it";
constexpr Message<2> kBeyondAidl = "--emit-aidl cannot express this use of '{}': {}";
constexpr Message<1> kDefaultDropped =
    "the default of '{}' is left out of the AIDL: it is not a number, an enumerator or plain ASCII";

}  // namespace msg
}  // namespace aidlgen
