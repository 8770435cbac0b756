#pragma once

// Values of any AIDL type, between a parcel and JSON. docs/binderctl.md has the mapping.

#include <binderpp/Parcel.h>

#include <string>

#include "binderctl/Commands.h"
#include "frontend/Frontend.h"
#include "frontend/Printer.h"

namespace binderctl {

/// A type as it is used at one place in a value, with some of its dimensions taken off.
class Shape {
public:
    using Kind = aidlgen::TypeKind;

    explicit Shape(const aidlgen::Type& type) : Shape(type, 0, nullptr, false) {}

    bool isSequence() const { return peeled_ < rank() || type_->kind == Kind::List; }
    bool isNullable() const { return nullable_; }

    /// These three are for a sequence.
    std::optional<int64_t> fixedLength() const {
        if (peeled_ >= type_->dimensions.size()) return std::nullopt;
        return type_->dimensions[peeled_].value.as<aidlgen::Value::Integer>()->value;
    }
    Shape element() const {
        if (peeled_ < rank()) return {*type_, peeled_ + 1, owner_, nullable_};
        if (type_->arguments.empty()) refuse();
        return {type_->arguments[0], 0, owner_, nullable_};
    }
    bool isPacked() const { return !element().isSequence() && element().wireKind() == Kind::Byte; }

    /// These are for the rest. An enum's kind on the wire is its backing type.
    Kind wireKind() const { return type_->isEnum() ? type_->declaration->backing() : type_->kind; }
    const aidlgen::Declaration* declaration() const { return type_->declaration; }
    bool is(aidlgen::DeclarationKind kind) const { return declaration() && declaration()->kind == kind; }
    bool isBinder() const { return type_->isBinder(); }
    bool isDescriptor() const { return wireKind() == Kind::FileDescriptor || wireKind() == Kind::ParcelFileDescriptor; }
    bool isInVintfParcelable() const { return owner_ && owner_->isVintf(); }
    Shape field(const aidlgen::Field& member) const { return {member.type, 0, declaration(), false}; }

    [[noreturn]] void refuse() const {
        throw Failure("AIDL does not say what bytes a value of type {} has", aidlgen::printType(*type_));
    }

private:
    Shape(const aidlgen::Type& type, size_t peeled, const aidlgen::Declaration* owner, bool nullable)
        : type_(&type), peeled_(peeled), owner_(owner), nullable_(nullable || type.isNullable()) {}

    size_t rank() const { return type_->isVector ? 1 : type_->dimensions.size(); }

    const aidlgen::Type* type_;
    size_t peeled_;
    const aidlgen::Declaration* owner_;  // The parcelable that it is a field of, if any.
    bool nullable_;
};

inline int64_t valueOf(const aidlgen::Constant& enumerator) {
    return enumerator.expression.value.as<aidlgen::Value::Integer>()->value;
}

/// The type of a ParcelableHolder's contents, or nothing if `types` has no such parcelable.
inline std::optional<aidlgen::Type> heldType(const aidlgen::Frontend& types, const std::string& name) {
    aidlgen::Type type{.name = name, .kind = aidlgen::TypeKind::Declared, .declaration = types.find(name)};
    return type.declaration && type.isParcelable() ? std::optional(type) : std::nullopt;
}

/// A description is a stranger's, and its types may hold each other for ever. These bound the work on one call.
inline constexpr size_t kMaxNesting = size_t{3} * Parcel::kMaxDepth;
inline constexpr size_t kMaxValueBytes = size_t{64} << 20;

/// Writes `word` of the command line as a value of `argument`. For an `out` array it is the length.
void writeArgument(Parcel& data, const aidlgen::Frontend& types, const aidlgen::Argument& argument,
                   const std::string& word);

/// Reads one value, as JSON that is safe to print.
std::string readValue(const Parcel& reply, const aidlgen::Frontend& types, const aidlgen::Type& type);

}  // namespace binderctl
