// From a parcel to JSON.

#include <cmath>
#include <filesystem>

#include "binderctl/Output.h"
#include "binderctl/Values.h"

namespace binderctl {

namespace {

using aidlgen::DeclarationKind;
using Kind = Shape::Kind;

class Decoder {
public:
    Decoder(const Parcel& parcel, const aidlgen::Frontend& types) : parcel_(parcel), types_(types) {}

    void read(const Shape& shape, size_t depth) {
        if (depth > kMaxNesting || json.size() > kMaxValueBytes) throw Failure("the reply is too deep or too large");
        if (shape.isSequence()) return readSequence(shape, depth);
        if (shape.isBinder()) return readBinder();

        switch (shape.wireKind()) {
        case Kind::Boolean: json += take<bool>() ? "true" : "false"; return;
        case Kind::Byte: return putNumber(shape, take<int8_t>());
        case Kind::Char: return putCharacter(take<char16_t>());
        case Kind::Int: return putNumber(shape, take<int32_t>());
        case Kind::Long: return putNumber(shape, take<int64_t>());
        case Kind::Float: return putReal(take<float>());
        case Kind::Double: return putReal(take<double>());
        case Kind::String: return putOrNull(take<std::optional<std::string>>(), jsonString);
        case Kind::FileDescriptor: json += describeFile(take<UniqueFd>().get()); return;
        case Kind::ParcelFileDescriptor:
            return putOrNull(take<std::optional<ParcelFileDescriptor>>(),
                             [](const ParcelFileDescriptor& file) { return describeFile(file.get()); });
        default: break;
        }

        if (take<int32_t>() == detail::kAbsent) {
            json += "null";
        } else if (shape.wireKind() == Kind::ParcelableHolder) {
            readHolder(depth);
        } else {
            readBody(shape, depth);
        }
    }

    std::string json;

private:
    [[noreturn]] static void malformed(const Status& why) {
        throw Failure("the reply does not match the interface: {}", why);
    }

    template <class T>
    T take() {
        Result<T> value = parcel_.read<T>();
        if (!value) malformed(value.error());
        return *std::move(value);
    }

    /// Reads a size, and returns where the block that it measures from `start` ends.
    size_t takeEnd(size_t start) {
        const auto size = static_cast<size_t>(take<uint32_t>());
        if (size > parcel_.dataSize() - start || start + size < parcel_.dataPosition()) malformed(BAD_VALUE);
        return start + size;
    }

    void skipTo(size_t end) {
        if (parcel_.dataPosition() > end) malformed(BAD_VALUE);
        parcel_.setDataPosition(end);
    }

    void readSequence(const Shape& shape, size_t depth) {
        const size_t start = parcel_.dataPosition();
        const auto count = take<int32_t>();
        if (count == detail::kNullLength) return void(json += "null");
        if (count < 0 || count != shape.fixedLength().value_or(count)) malformed(BAD_VALUE);

        const Shape element = shape.element();
        const bool packed = shape.isPacked();
        if (packed) parcel_.setDataPosition(start);
        const std::vector<uint8_t> bytes = packed ? take<std::vector<uint8_t>>() : std::vector<uint8_t>();
        json += '[';
        for (size_t i = 0; i < (packed ? bytes.size() : static_cast<size_t>(count)); ++i) {
            if (json.size() > kMaxValueBytes) malformed(TOO_LARGE);
            if (i > 0) json += ',';
            if (packed) {
                putNumber(element, element.is(DeclarationKind::Enum) ? static_cast<int8_t>(bytes[i]) : bytes[i]);
            } else {
                read(element, depth + 1);
            }
        }
        json += ']';
    }

    void readBody(const Shape& shape, size_t depth) {
        if (!shape.is(DeclarationKind::Parcelable) && !shape.is(DeclarationKind::Union)) shape.refuse();
        const std::vector<aidlgen::Field>& fields = shape.declaration()->fields;
        const auto readField = [&](const aidlgen::Field& field) {
            json += jsonString(field.name) + ':';
            read(shape.field(field), depth + 1);
        };
        json += '{';
        if (shape.is(DeclarationKind::Union)) {
            const auto member = take<uint32_t>();
            if (member >= fields.size()) malformed(BAD_VALUE);
            readField(fields[member]);
        } else {
            // An older writer sends fewer fields, and a newer one more.
            const size_t end = takeEnd(parcel_.dataPosition());
            for (size_t i = 0; i < fields.size() && parcel_.dataPosition() < end; ++i) {
                if (i > 0) json += ',';
                readField(fields[i]);
            }
            skipTo(end);
        }
        json += '}';
    }

    void readHolder(size_t depth) {
        take<int32_t>();  // Its stability.
        const size_t end = takeEnd(std::min(parcel_.dataPosition() + 4, parcel_.dataSize()));
        if (parcel_.dataPosition() == end) return void(json += "null");
        const auto name = take<std::string>();
        json += R"({"type":)" + jsonString(name);
        if (const std::optional<aidlgen::Type> type = heldType(types_, name)) {
            json += R"(,"value":)";
            readBody(Shape(*type), depth);
        }
        json += '}';
        skipTo(end);
    }

    void readBinder() {
        putOrNull(take<sp<IBinder>>(), [](const IBinder& binder) {
            return fmt::format(R"({{"interface":{}}})", jsonString(binder.getInterfaceDescriptor()));
        });
    }

    static std::string describeFile(int fd) {
        std::error_code ignored;
        const auto target = std::filesystem::read_symlink(fmt::format("/proc/self/fd/{}", fd), ignored);
        return fmt::format(R"({{"file":{}}})", jsonString(target.string()));
    }

    void putOrNull(const auto& value, const auto& spell) { json += value ? spell(*value) : "null"; }

    void putNumber(const Shape& shape, int64_t value) {
        if (shape.is(DeclarationKind::Enum)) {
            const auto& enumerators = shape.declaration()->constants;
            const auto found = std::ranges::find(enumerators, value, valueOf);
            if (found != enumerators.end()) return void(json += jsonString(found->name));
        }
        json += std::to_string(value);
    }

    /// Half of a surrogate pair is no text, and stays a number.
    void putCharacter(char16_t unit) {
        const Result<std::string> text = toUtf8({&unit, 1});
        json += text ? jsonString(*text) : std::to_string(unit);
    }

    void putReal(auto value) {
        if (std::isfinite(value)) return void(json += fmt::to_string(value));
        json += jsonString(std::isnan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity");
    }

    const Parcel& parcel_;
    const aidlgen::Frontend& types_;
};

}  // namespace

std::string readValue(const Parcel& reply, const aidlgen::Frontend& types, const aidlgen::Type& type) {
    Decoder decoder(reply, types);
    decoder.read(Shape(type), 0);
    return std::move(decoder.json);
}

}  // namespace binderctl
