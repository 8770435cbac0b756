// From the command line and JSON to a parcel.

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <charconv>
#include <cmath>

#include "binderctl/Output.h"
#include "binderctl/Values.h"

namespace binderctl {

namespace {

using aidlgen::DeclarationKind;
using aidlgen::Value;
using Json = nlohmann::json;
using Kind = Shape::Kind;

Json toJson(const Value& value) {
    if (const auto* truth = value.as<bool>()) return *truth;
    if (const auto* integer = value.as<Value::Integer>()) return integer->value;
    if (const auto* real = value.as<Value::Real>()) return real->value;
    if (const auto* unit = value.as<char16_t>()) return int{*unit};
    if (const auto* text = value.as<std::string>()) return *text;
    const auto* items = value.as<Value::List>();
    if (!items) throw Failure("a default value needs a type that is missing");
    Json array = Json::array();
    for (const Value& item : *items) array.push_back(toJson(item));
    return array;
}

template <class Items>
std::vector<std::string> namesOf(const Items& items) {
    std::vector<std::string> names;
    names.reserve(items.size());
    for (const aidlgen::Named& item : items) names.push_back(item.name);
    return names;
}

/// In decimal or, after 0x, in hexadecimal.
std::optional<int64_t> parseInteger(std::string text) {
    const size_t digits = text.starts_with('-') ? 1 : 0;
    const bool hexadecimal = text.compare(digits, 2, "0x") == 0 && text.find('-', 1) == std::string::npos;
    if (hexadecimal) text.erase(digits, 2);
    int64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, hexadecimal ? 16 : 10);
    return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// Every method takes null for a value that was left out, and then writes what a new object would hold.
class Encoder {
public:
    Encoder(Parcel& parcel, const aidlgen::Frontend& types, const std::string& argument)
        : parcel_(parcel), types_(types), path_{argument} {}

    void writeWord(const Shape& shape, const std::string& word) {
        const bool structured = shape.isSequence() || shape.wireKind() == Kind::ParcelableHolder ||
                                shape.is(DeclarationKind::Parcelable) || shape.is(DeclarationKind::Union);
        Json value = word;
        try {
            if (structured || (shape.isNullable() && word == "null")) value = Json::parse(word);
        } catch (const Json::exception& error) {
            const std::string_view text = error.what();
            reject(fmt::format("it is not JSON: {}", text.substr(text.find(' ') + 1)));
        }
        write(shape, &value);
    }

    void writeLength(const Shape& shape, const std::string& word) {
        const Json length = word;
        const bool null = shape.isNullable() && word == "null";
        must(parcel_.writeInt32(null ? detail::kNullLength : static_cast<int32_t>(integer(&length, 0, INT32_MAX))));
    }

private:
    [[noreturn]] void reject(std::string_view why) const {
        throw Failure("argument {:.200}: {}", fmt::to_string(fmt::join(path_, "")), why);
    }

    [[noreturn]] void expected(std::string_view what, const Json* value) const {
        if (!value) reject(fmt::format("it has no default, and needs {}", what));
        reject(fmt::format("expected {}, not {:.60}", what,
                           value->is_primitive() ? value->dump(-1, ' ', false, Json::error_handler_t::replace)
                                                 : fmt::format("an {}", value->type_name())));
    }

    /// `members` are the fields or the enumerators of `owner`.
    size_t indexOf(const std::string& name, const auto& members, const Shape& owner) const {
        const auto found = std::ranges::find(members, name, &aidlgen::Named::name);
        if (found != members.end()) return static_cast<size_t>(found - members.begin());
        const std::vector<std::string> names = namesOf(members);
        reject(fmt::format("{} has no '{}'{}, only {}", owner.declaration()->name, name, suggestion(name, names),
                           fmt::join(names, ", ")));
    }

    void writePart(std::string step, const Shape& shape, const Json* value) {
        path_.push_back(std::move(step));
        write(shape, value);
        path_.pop_back();
    }

    void write(const Shape& shape, const Json* value) {
        if (path_.size() > kMaxNesting) reject("it is nested too deeply");
        if (parcel_.dataSize() > kMaxValueBytes) reject("it is too large");
        if (shape.isNullable() && (!value || value->is_null()) && writeNull(shape)) return;
        if (shape.isSequence()) return writeSequence(shape, value);
        if (shape.isBinder()) return must(parcel_.write(findService(text(value, "the name of a service"))));
        if (shape.isDescriptor()) return writeDescriptor(shape, value);

        switch (shape.wireKind()) {
        case Kind::Boolean: return must(parcel_.writeBool(boolean(value)));
        case Kind::Byte: return must(parcel_.writeByte(byte(shape, value)));
        case Kind::Char: return must(parcel_.writeChar(character(value)));
        case Kind::Int: return must(parcel_.write(static_cast<int32_t>(number(shape, value, INT32_MIN, INT32_MAX))));
        case Kind::Long: return must(parcel_.write(number(shape, value, INT64_MIN, INT64_MAX)));
        case Kind::Float: return must(parcel_.write(real<float>(value)));
        case Kind::Double: return must(parcel_.write(real<double>(value)));
        case Kind::String: return must(parcel_.write(value ? utf16(text(value, "a string")) : String16()));
        case Kind::ParcelableHolder: return writeHolder(shape, value);
        default: must(parcel_.writeInt32(detail::kPresent)); return writeBody(shape, value);
        }
    }

    /// False for an element that cannot be null, although its array can.
    bool writeNull(const Shape& shape) {
        if (shape.isSequence() || shape.wireKind() == Kind::String) {
            must(parcel_.writeInt32(detail::kNullLength));
        } else if (shape.isBinder()) {
            must(parcel_.writeStrongBinder(nullptr));
        } else if (shape.wireKind() == Kind::Declared || shape.wireKind() == Kind::ParcelFileDescriptor) {
            must(parcel_.writeInt32(detail::kAbsent));
        } else {
            return false;
        }
        return true;
    }

    void writeSequence(const Shape& shape, const Json* value) {
        if (value && !value->is_array()) expected("an array", value);
        const std::optional<int64_t> fixed = shape.fixedLength();
        const size_t count = value ? value->size() : static_cast<size_t>(fixed.value_or(0));
        if (fixed && std::cmp_not_equal(count, *fixed)) reject(fmt::format("expected {} items, not {}", *fixed, count));
        if (count > kMaxValueBytes - parcel_.dataSize()) reject("it is too large");
        must(parcel_.writeInt32(static_cast<int32_t>(count)));

        const Shape element = shape.element();
        std::vector<int8_t> packed(shape.isPacked() ? count : 0);
        for (size_t i = 0; i < count && (value || packed.empty()); ++i) {
            const Json* item = value ? &(*value)[i] : nullptr;
            path_.push_back(fmt::format("[{}]", i));
            if (packed.empty()) {
                write(element, item);
            } else {
                packed[i] = byte(element, item);
            }
            path_.pop_back();
        }
        must(parcel_.write(packed.data(), packed.size()));
    }

    void writeBody(const Shape& shape, const Json* value) {
        if (!shape.is(DeclarationKind::Parcelable) && !shape.is(DeclarationKind::Union)) shape.refuse();
        const std::vector<aidlgen::Field>& fields = shape.declaration()->fields;
        if (value && !value->is_object()) expected(fmt::format("an object for {}", shape.declaration()->name), value);
        size_t member = 0;
        if (value) {
            for (const auto& entry : value->items()) member = indexOf(entry.key(), fields, shape);
        }

        if (shape.is(DeclarationKind::Union)) {
            if (value && value->size() != 1) {
                reject(fmt::format("a union takes exactly one of {}", fmt::join(namesOf(fields), ", ")));
            }
            must(parcel_.writeInt32(static_cast<int32_t>(member)));
            return writeField(shape, fields.at(member), value);
        }
        const size_t start = parcel_.dataPosition();
        must(parcel_.writeInt32(0));
        for (const aidlgen::Field& field : fields) writeField(shape, field, value);
        fillInSize(start, start);
    }

    void writeField(const Shape& owner, const aidlgen::Field& field, const Json* object) {
        const Json* value = object && object->contains(field.name) ? &object->at(field.name) : nullptr;
        const Json initial = !value && field.initializer ? toJson(field.initializer->value) : Json();
        writePart('.' + field.name, owner.field(field), value || !field.initializer ? value : &initial);
    }

    void writeHolder(const Shape& shape, const Json* value) {
        must(parcel_.writeInt32(detail::kPresent));
        must(parcel_.writeInt32(shape.isInVintfParcelable() ? 1 : 0));
        const size_t start = parcel_.dataPosition();
        must(parcel_.writeInt32(0));
        if (!value || value->is_null()) return;

        if (value->size() != 2 || !value->contains("type") || !value->contains("value")) {
            expected(R"(null or {"type": NAME, "value": OBJECT})", value);
        }
        const std::string& name = text(&value->at("type"), "the name of a parcelable");
        const std::optional<aidlgen::Type> type = heldType(types_, name);
        if (!type) reject(fmt::format("the parcelable {} is unknown: give its file with --aidl", name));
        must(parcel_.write(name));
        writeBody(Shape(*type), &value->at("value"));
        fillInSize(start, start + 4);
    }

    /// Writes at `position` how many bytes there are from `counted` on.
    void fillInSize(size_t position, size_t counted) {
        const size_t end = parcel_.dataPosition();
        parcel_.setDataPosition(position);
        must(parcel_.writeInt32(static_cast<int32_t>(end - counted)));
        parcel_.setDataPosition(end);
    }

    void writeDescriptor(const Shape& shape, const Json* value) {
        constexpr std::string_view kWhat = "a file to read, or the number of an open descriptor";
        const std::string name = value && value->is_number_unsigned() ? value->dump() : text(value, kWhat);
        const std::optional<int64_t> number = parseInteger(name);
        UniqueFd file(number ? duplicateInherited(*number) : ::open(name.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY));
        if (!file) reject(fmt::format("cannot open {}: {}", name, std::generic_category().message(errno)));
        const bool bare = shape.wireKind() == Kind::FileDescriptor;
        must(bare ? parcel_.write(file) : parcel_.write(ParcelFileDescriptor(std::move(file))));
    }

    /// Our own descriptors close on exec, and are not the user's to send.
    static int duplicateInherited(int64_t number) {
        const bool inherited = std::in_range<int>(number) && ::fcntl(static_cast<int>(number), F_GETFD) == 0;
        return ::fcntl(inherited ? static_cast<int>(number) : -1, F_DUPFD_CLOEXEC, 0);
    }

    const std::string& text(const Json* value, std::string_view what) const {
        if (!value || !value->is_string()) expected(what, value);
        return value->get_ref<const std::string&>();
    }

    String16 utf16(const std::string& utf8) const {
        Result<String16> converted = toUtf16(utf8);
        if (!converted) reject("it is not valid UTF-8");
        return *std::move(converted);
    }

    bool boolean(const Json* value) const {
        if (!value || *value == false || *value == "false") return false;
        if (*value != true && *value != "true") expected("true or false", value);
        return true;
    }

    char16_t character(const Json* value) const {
        if (!value || !value->is_string()) return static_cast<char16_t>(integer(value, 0, UINT16_MAX));
        const String16 units = utf16(text(value, ""));
        if (units.size() != 1) expected("one character below U+10000", value);
        return units[0];
    }

    int64_t integer(const Json* value, int64_t least, int64_t most) const {
        if (!value) return 0;
        std::optional<int64_t> parsed;
        if (value->is_string()) parsed = parseInteger(text(value, ""));
        if (value->is_number_integer()) parsed = parseInteger(value->dump());
        if (!parsed || *parsed < least || *parsed > most) {
            expected(fmt::format("a whole number from {} to {}", least, most), value);
        }
        return *parsed;
    }

    /// An integer, or an enumerator.
    int64_t number(const Shape& shape, const Json* value, int64_t least, int64_t most) const {
        if (!shape.is(DeclarationKind::Enum) || !value || !value->is_string() || parseInteger(text(value, ""))) {
            return integer(value, least, most);
        }
        const auto& enumerators = shape.declaration()->constants;
        return valueOf(enumerators[indexOf(text(value, ""), enumerators, shape)]);
    }

    /// Signed or not, since C++ has `byte` as the one and `byte[]` as the other.
    int8_t byte(const Shape& shape, const Json* value) const {
        return static_cast<int8_t>(number(shape, value, INT8_MIN, UINT8_MAX));
    }

    template <class Real>
    Real real(const Json* value) const {
        if (!value) return 0;
        const std::string digits = value->is_number() ? fmt::to_string(value->get<double>()) : text(value, "a number");
        Real parsed = 0;
        const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), parsed);
        if (error != std::errc() || end != digits.data() + digits.size()) {
            expected(fmt::format("a number that fits {} bits", 8 * sizeof(Real)), value);
        }
        return parsed;
    }

    Parcel& parcel_;
    const aidlgen::Frontend& types_;
    std::vector<std::string> path_;
};

}  // namespace

void writeArgument(Parcel& data, const aidlgen::Frontend& types, const aidlgen::Argument& argument,
                   const std::string& word) {
    Encoder encoder(data, types, argument.name);
    if (argument.isSent()) return encoder.writeWord(Shape(argument.type), word);
    encoder.writeLength(Shape(argument.type), word);
}

}  // namespace binderctl
