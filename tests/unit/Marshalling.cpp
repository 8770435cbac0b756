// What a Parcel makes of bad bytes, of structs, of text, and of seeded random values.

#include "Parcels.h"

#include <support/Allocations.h>

#include <iconv.h>
#include <random>

using namespace unit;

namespace {

template <class T>
status_t failureOf(const Parcel& parcel) {
    return parcel.read<T>().error().transactionError();
}

struct Tree {
    std::vector<Tree> children;
};

Tree chain(size_t depth) {
    Tree root;
    for (Tree* last = &root; depth > 1; --depth) last = &last->children.emplace_back();
    return root;
}

/// Marshals itself, as on Android.
class Counter {
public:
    Counter() = default;
    explicit Counter(int64_t value) : value_(value) {}
    status_t writeToParcel(Parcel* parcel) const { return parcel->writeInt64(value_); }
    status_t readFromParcel(const Parcel* parcel) { return parcel->readInt64(&value_); }
    bool operator==(const Counter&) const = default;

private:
    int64_t value_ = 0;
};

enum class Mood : int8_t { Low = -128, High = 127 };

struct Record {
    bool flag;
    Mood mood;
    uint16_t port;
    double ratio;
    std::string name;
    std::vector<uint8_t> blob;
    std::optional<Point> origin;
    Point corner;
    std::array<int16_t, 3> sizes;
    std::vector<std::vector<int64_t>> table;
    std::optional<std::vector<std::optional<std::string>>> labels;
    Counter counter;
    sp<IBinder> binder;
    std::vector<Record> parts;
    bool operator==(const Record&) const = default;
};

/// The C library's converter is the reference.
std::optional<std::string> convert(const char* from, const char* to, std::string text) {
    std::string converted(4 * text.size(), '\0');
    char* in = text.data();
    char* out = converted.data();
    size_t inLeft = text.size();
    size_t outLeft = converted.size();
    iconv_t converter = ::iconv_open(to, from);
    const bool valid = ::iconv(converter, &in, &inLeft, &out, &outLeft) == 0;
    ::iconv_close(converter);
    return valid ? std::optional(converted.substr(0, converted.size() - outLeft)) : std::nullopt;
}

template <class String>
std::string bytesOf(const String& text) {
    return {reinterpret_cast<const char*>(text.data()), text.size() * sizeof text[0]};
}

// glibc has only UTF-8 and WCHAR_T built in. UTF-16 is a module, which a cross-compiler's copy lacks.

std::optional<String16> referenceUtf16(const std::string& text) {
    const std::optional<std::string> wide = convert("UTF-8", "WCHAR_T", text);
    if (!wide) return std::nullopt;
    String16 units;
    for (size_t at = 0; at < wide->size(); at += sizeof(char32_t)) {
        char32_t point = 0;
        std::memcpy(&point, wide->data() + at, sizeof point);
        if (point > 0x10ffff) return std::nullopt;
        if (point > 0xffff) units += static_cast<char16_t>(0xd7c0 + point / 1024);
        units += static_cast<char16_t>(point > 0xffff ? 0xdc00 + point % 1024 : point);
    }
    return units;
}

std::optional<std::string> referenceUtf8(const String16& units) {
    std::u32string points;
    for (const char32_t unit : units) {
        if (unit / 1024 == 0xdc00 / 1024 && !points.empty() && points.back() / 1024 == 0xd800 / 1024) {
            points.back() = (points.back() - 0xd7c0) * 1024 + unit % 1024;
        } else {
            points += unit;
        }
    }
    return convert("WCHAR_T", "UTF-8", bytesOf(points));
}

class Generator {
public:
    explicit Generator(uint32_t seed) : random_(seed) {}

    size_t below(size_t bound) { return random_() % bound; }

    /// Runs of ASCII, which are converted in blocks, between characters of every length.
    std::string text() {
        constexpr char32_t kEdges[] = {0, 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xe000, 0xffff, 0x10000, 0x10ffff};
        std::u32string points;
        for (size_t runs = below(4); runs > 0; --runs) {
            for (size_t ascii = below(2) * below(90); ascii > 0; --ascii) points += static_cast<char32_t>(below(128));
            points += below(2) ? kEdges[below(std::size(kEdges))] : static_cast<char32_t>(0xe000 + below(0x102000));
        }
        return convert("WCHAR_T", "UTF-8", bytesOf(points)).value();
    }

    Record record(size_t depth) {
        Record made{below(2) == 1, static_cast<Mood>(random_()), static_cast<uint16_t>(random_()),
                    static_cast<double>(random_()) / 7, text()};
        made.blob.assign(below(300), static_cast<uint8_t>(random_()));
        if (below(2)) made.origin = Point{static_cast<int32_t>(random_()), text()};
        made.corner.s = text();
        made.sizes[below(3)] = static_cast<int16_t>(random_());
        made.table.assign(below(3), std::vector(below(4), static_cast<int64_t>(random_())));
        if (below(2)) made.labels.emplace(below(3)).emplace_back(text());
        made.counter = Counter(static_cast<int64_t>(random_()));
        if (below(2)) made.binder = sp<BBinder>::make();
        for (size_t parts = below(depth + 1); parts > 0; --parts) made.parts.push_back(record(depth - 1));
        return made;
    }

private:
    std::mt19937_64 random_;
};

}  // namespace

TEST_CASE("malformed bytes give Android's errors") {
    CHECK(failureOf<int32_t>(Parcel()) == NOT_ENOUGH_DATA);
    CHECK(failureOf<int64_t>(words({1})) == NOT_ENOUGH_DATA);
    CHECK(failureOf<std::string>(words({-1})) == UNEXPECTED_NULL);
    CHECK(failureOf<std::string>(words({-2})) == BAD_VALUE);
    CHECK(failureOf<std::string>(words({1, 0x0062'0061})) == BAD_VALUE);  // No NUL.
    CHECK(failureOf<std::string>(words({1, 0x0000'd800})) == BAD_VALUE);  // A lone surrogate.
    CHECK(failureOf<std::vector<int32_t>>(words({-1})) == UNEXPECTED_NULL);
    CHECK(failureOf<std::vector<int32_t>>(words({3, 1, 2})) == BAD_VALUE);
    CHECK(failureOf<std::array<int32_t, 2>>(words({1, 1, 2})) == BAD_VALUE);
    CHECK(failureOf<Point>(words({0})) == UNEXPECTED_NULL);
    CHECK(failureOf<Point>(words({2, 4})) == BAD_VALUE);
    CHECK(failureOf<Point>(words({1, 3})) == BAD_VALUE);
    CHECK(failureOf<Point>(words({1, 400, 7})) == BAD_VALUE);
    CHECK(failureOf<Point>(words({1, 12, 7, 1, 0x61})) == BAD_VALUE);  // A field runs past the size.
    CHECK(words({0x61616161}).readCString().error() == NOT_ENOUGH_DATA);
    CHECK(words({INT32_MIN, -1, 0x564e4452, 1, 'a'}).enforceInterface("a") == BAD_TYPE);  // A vendor's tag.
    CHECK(words({INT32_MIN, -1, 0x53595354, 1, 'a'}).enforceInterface("a") == OK);
}

TEST_CASE("bytes cannot pose as an object, nor an object as bytes") {
    const sp<IBinder> binder = sp<BBinder>::make();
    const Parcel genuine = parcelOf(binder);
    Parcel forged;
    REQUIRE(forged.setData(genuine.data(), genuine.dataSize()) == OK);
    CHECK(failureOf<sp<IBinder>>(forged) == BAD_TYPE);
    CHECK(words({0x66642a85, 0, 2, 0, 0, 0}).readFileDescriptor().error() == BAD_TYPE);
    CHECK(failureOf<int64_t>(genuine) == PERMISSION_DENIED);
    CHECK(genuine.readFileDescriptor().error() == BAD_TYPE);
    CHECK(parcelOf(sp<IBinder>()).readStrongBinder().error() == UNEXPECTED_NULL);

    Parcel rewritten = parcelOf(binder);
    rewritten.setDataPosition(8);
    CHECK(rewritten.writeInt32(1) == PERMISSION_DENIED);
    rewritten.setDataPosition(24);
    REQUIRE(rewritten.writeInt32(0x0d) == OK);  // No such stability.
    rewritten.setDataPosition(0);
    CHECK(failureOf<sp<IBinder>>(rewritten) == BAD_TYPE);
}

TEST_CASE_TEMPLATE("a false count allocates no more than the bytes could fill", T, std::string, String16,
                   std::vector<uint8_t>, std::vector<int64_t>, std::vector<std::string>, std::vector<Record>,
                   std::vector<sp<IBinder>>) {
    constexpr size_t kSize = 40'000;
    for (const int32_t count : {INT32_MAX, INT32_MAX / 2, 40'001, 9'999}) {
        Parcel parcel;
        std::vector<int32_t> content(kSize / 4, -5);
        content[0] = count;
        REQUIRE(parcel.setData(content.data(), kSize) == OK);
        T value;
        status_t status = OK;
        CHECK(allocationsDuring([&] { status = parcel.read(&value); }).bytes <= kSize);
        if (count > 9'999) CHECK(status != OK);
    }
}

TEST_CASE("a small parcel allocates nothing, and a large one does") {
    const auto fill = [](int count) {
        return allocationsDuring([count] {
            Parcel parcel;
            for (int number = 0; number < count; ++number) static_cast<void>(parcel.write(number));
        });
    };
    CHECK(fill(64).count == 0);
    CHECK(fill(10'000).bytes >= 40'000);
    CHECK(fill(10'000).count < 20);
}

TEST_CASE("a reader keeps defaults for fields that were not sent, and skips those it does not know") {
    struct Older {
        int32_t x;
    };
    const Parcel fromOlder = parcelOf(Older{1}, 99);
    CHECK(fromOlder.read<Point>() == Point{1, "a"});
    CHECK(fromOlder.readInt32() == 99);

    const Parcel fromNewer = parcelOf(Point{2, "more"}, 99);
    CHECK(must(fromNewer.read<Older>()).x == 2);
    CHECK(fromNewer.readInt32() == 99);
}

TEST_CASE("every field of a plain struct is found, in an empty one, a dense one and one with an array of strings") {
    struct Empty {};
    struct Dense {
        bool a, b, c;
    };
    struct Names {  // GCC 12 crashes if Boost.PFR counts these.
        std::array<std::string, 2> names;
        int32_t number;
    };
    CHECK(hex(parcelOf(Empty())) == "01000000 04000000");
    CHECK(hex(parcelOf(Dense{true, false, true})) == "01000000 10000000 01000000 00000000 01000000");
    const Names back = must(parcelOf(Names{{"a", "b"}, 3}).read<Names>());
    CHECK(back.names[1] == "b");
    CHECK(back.number == 3);
}

TEST_CASE("parcelables nest to the stated depth, and deeper ones are refused before the stack overflows") {
    CHECK(failureOf<Tree>(parcelOf(chain(Parcel::kMaxDepth))) == OK);
    CHECK(Parcel().write(chain(Parcel::kMaxDepth + 1)) == BAD_VALUE);

    for (const int32_t depth : {int32_t{Parcel::kMaxDepth}, int32_t{Parcel::kMaxDepth} + 1, 80'000}) {
        std::vector<int32_t> levels;
        for (int32_t left = depth; left > 0; --left) levels.insert(levels.end(), {1, 12 * left - 4, left > 1});
        Parcel parcel;
        REQUIRE(parcel.setData(levels.data(), 4 * levels.size()) == OK);
        CHECK(failureOf<Tree>(parcel) == (depth == Parcel::kMaxDepth ? OK : BAD_VALUE));
    }
}

TEST_CASE("a parcel's objects follow its bytes when it is moved, appended and cut") {
    const sp<IBinder> binder = sp<BBinder>::make();
    Parcel source = parcelOf(1, binder, 2);
    Parcel target = parcelOf(0, 0);
    target.setDataPosition(8);
    CHECK(target.appendFrom(&source, 8, 24) == BAD_VALUE);
    REQUIRE(target.appendFrom(&source, 4, 32) == OK);
    source.freeData();

    Parcel moved = std::move(target);
    moved.setDataPosition(8);
    CHECK(moved.readStrongBinder() == binder);
    CHECK(moved.readInt32() == 2);
    CHECK(binder->getStrongCount() == 2);
    REQUIRE(moved.setDataSize(20) == OK);
    CHECK(binder->getStrongCount() == 1);
}

TEST_CASE("a sensitive parcel wipes its bytes, however they got there") {
    constexpr char kSecret[] = "open sesame";
    for (const bool replaced : {false, true}) {
        Parcel parcel;
        parcel.markSensitive();
        REQUIRE((replaced ? parcel.setData(kSecret, sizeof kSecret) : parcel.write(kSecret, sizeof kSecret)) == OK);
        const std::string_view memory(reinterpret_cast<const char*>(parcel.data()), sizeof kSecret);
        REQUIRE(contains(memory, "sesame"));
        parcel.freeData();
        CHECK_FALSE(contains(memory, "sesame"));
    }
}

TEST_CASE("text that is not UTF-8 is refused") {
    for (const char* text : {"\x80", "\xc0\x80", "\xc3", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xf0\x8f\xbf\xbf",
                             "\xf4\x90\x80\x80", "\xf8\x88\x80\x80\x80", "\xe2\x82!"}) {
        CHECK(toUtf16(text).error() == BAD_VALUE);
        CHECK(Parcel().write(std::string(64, 'a') + text) == BAD_VALUE);
    }
}

TEST_CASE("random text, whole or damaged, converts as the C library converts it") {
    for (uint32_t seed = 0; seed < 2000; ++seed) {
        CAPTURE(seed);
        Generator generator(seed);
        std::string text = generator.text();
        String16 units = must(toUtf16(text));
        REQUIRE((units == referenceUtf16(text)));
        REQUIRE(toUtf8(units) == text);
        if (text.empty()) continue;

        text[generator.below(text.size())] = static_cast<char>(generator.below(256));
        units[generator.below(units.size())] = static_cast<char16_t>(0xd700 + generator.below(0xa00));
        REQUIRE((toUtf16(text).value_or(u"bad") == referenceUtf16(text).value_or(u"bad")));
        REQUIRE(toUtf8(units).value_or("bad") == referenceUtf8(units).value_or("bad"));
    }
}

TEST_CASE("random nested structs come back equal, and never from a parcel that was cut short") {
    for (uint32_t seed = 0; seed < 300; ++seed) {
        CAPTURE(seed);
        Generator generator(seed);
        const std::vector records{generator.record(3), generator.record(0)};
        Parcel parcel = parcelOf(records);
        REQUIRE(parcel.read<std::vector<Record>>() == records);
        REQUIRE(parcel.dataAvail() == 0);

        REQUIRE(parcel.setDataSize(generator.below(parcel.dataSize())) == OK);
        parcel.setDataPosition(0);
        REQUIRE(failureOf<std::vector<Record>>(parcel) != OK);
    }
}
