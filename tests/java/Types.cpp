#include "Types.h"

#include <javatest/Point.h>
#include <javatest/Record.h>

#include <sys/mman.h>
#include <sys/stat.h>
#include <algorithm>

using namespace binderpp;

namespace javatest {

namespace {

using std::optional;
using std::string;
using std::vector;
using MaybeStrings = optional<vector<optional<string>>>;

template <class T>
vector<T> reversed(const vector<T>& values) {
    return {values.rbegin(), values.rend()};
}

template <class T>
Result<vector<T>> rotate(const vector<T>& a, vector<T>& b, vector<T>& c) {
    b = reversed(a);
    c = reversed(c);
    return a;
}

// NOLINTBEGIN(bugprone-macro-parentheses): T is a type.
#define SEQUENCE(name, T) \
    Result<vector<T>> name(const vector<T>& a, vector<T>& b, vector<T>& c) override { return rotate(a, b, c); }
// NOLINTEND(bugprone-macro-parentheses)

class Types : public BnTypes {
    Result<bool> nextBoolean(bool value) override { return !value; }
    Result<int8_t> nextByte(int8_t value) override { return static_cast<int8_t>(value + 1); }
    Result<char16_t> nextChar(char16_t value) override { return static_cast<char16_t>(value + 1); }
    Result<int32_t> nextInt(int32_t value) override { return value + 1; }
    Result<int64_t> nextLong(int64_t value) override { return value + 1; }
    Result<float> nextFloat(float value) override { return value + 1; }
    Result<double> nextDouble(double value) override { return value + 1; }
    Result<string> nextString(const string& value) override { return value + "!"; }

    SEQUENCE(booleans, bool)
    SEQUENCE(bytes, uint8_t)
    SEQUENCE(chars, char16_t)
    SEQUENCE(ints, int32_t)
    SEQUENCE(longs, int64_t)
    SEQUENCE(floats, float)
    SEQUENCE(doubles, double)
    SEQUENCE(strings, string)
    SEQUENCE(points, Point)
    SEQUENCE(binders, sp<IBinder>)
    SEQUENCE(stringList, string)
    SEQUENCE(pointList, Point)
    SEQUENCE(binderList, sp<IBinder>)

    Result<Point> point(const Point& a, Point& b, Point& c) override {
        ++c.x;
        return b = a;
    }

    Result<Record> sameRecord(const Record& value) override { return value; }
    Result<sp<ITypes>> sameInterface(const sp<ITypes>& value) override { return value; }
    Result<sp<IBinder>> maybeBinder(const sp<IBinder>& value) override { return value; }
    Result<optional<string>> maybeString(const optional<string>& value) override { return value; }
    Result<optional<vector<int32_t>>> maybeInts(const optional<vector<int32_t>>& value) override { return value; }
    Result<MaybeStrings> maybeStrings(const MaybeStrings& value) override { return value; }
    Result<optional<Point>> maybePoint(const optional<Point>& value) override { return value; }
    Result<optional<ParcelFileDescriptor>> maybeFile(const optional<ParcelFileDescriptor>& value) override {
        return value;
    }
    Result<vector<ParcelFileDescriptor>> sameFiles(const vector<ParcelFileDescriptor>& values) override {
        return values;
    }
    Result<UniqueFd> sameDescriptor(const UniqueFd& value) override { return UniqueFd::duplicate(value.get()); }

    Result<vector<UniqueFd>> sameDescriptors(const vector<UniqueFd>& values) override {
        vector<UniqueFd> copies;
        copies.reserve(values.size());
        for (const UniqueFd& value : values) copies.push_back(*UniqueFd::duplicate(value.get()));
        return copies;
    }
};

class Examiner {
public:
    explicit Examiner(sp<ITypes> types) : types_(std::move(types)) {}

    vector<string> run() {
        scalars();
        sequences();
        objects();
        descriptors();
        return failures_;
    }

private:
    void expect(bool passed, const char* method) {
        if (!passed) failures_.emplace_back(method);
    }

    template <class T>
    void sequence(const char* name, Result<vector<T>> (ITypes::*method)(const vector<T>&, vector<T>&, vector<T>&),
                  const std::type_identity_t<vector<T>>& values) {
        for (const vector<T>& a : {values, vector<T>()}) {
            vector<T> b(a.size());
            vector<T> c = reversed(a);
            expect((*types_.*method)(a, b, c) == a && b == reversed(a) && c == a, name);
        }
    }

    template <class T>
    void maybe(const char* name, Result<T> (ITypes::*method)(const T&), const std::type_identity_t<T>& value) {
        for (const T& sent : {value, T()}) {
            const Result<T> received = (*types_.*method)(sent);
            expect(received && *received == sent, name);
        }
    }

    void scalars() {
        expect(types_->nextBoolean(false) == true, "nextBoolean");
        expect(types_->nextByte(-128) == -127, "nextByte");
        expect(types_->nextChar(u'\xfffe') == u'\xffff', "nextChar");
        expect(types_->nextInt(INT32_MIN) == INT32_MIN + 1, "nextInt");
        expect(types_->nextLong(0x1'ffff'ffff) == 0x2'0000'0000, "nextLong");
        expect(types_->nextFloat(0.25F) == 1.25F, "nextFloat");
        expect(types_->nextDouble(-1e15) == 1 - 1e15, "nextDouble");
        expect(types_->nextString("é😀") == "é😀!", "nextString");
    }

    void sequences() {
        sequence("booleans", &ITypes::booleans, {true, false, false});
        sequence("bytes", &ITypes::bytes, {1, 2, 3, 4, 255});
        sequence("chars", &ITypes::chars, {u'a', u'€', u'z'});
        sequence("ints", &ITypes::ints, {1, -2, INT32_MAX});
        sequence("longs", &ITypes::longs, {1, -2, INT64_MAX});
        sequence("floats", &ITypes::floats, {0.5F, -2});
        sequence("doubles", &ITypes::doubles, {0.1, -2});
        sequence("strings", &ITypes::strings, {"", "a", "😀"});
        sequence("points", &ITypes::points, {{1, "one"}, {}});
        sequence("binders", &ITypes::binders, {token_, IInterface::asBinder(types_)});
        sequence("stringList", &ITypes::stringList, {"", "a", "😀"});
        sequence("pointList", &ITypes::pointList, {{1, "one"}, {}});
        sequence("binderList", &ITypes::binderList, {token_, IInterface::asBinder(types_)});
    }

    void objects() {
        const Point one{1, "one"};
        Point b;
        Point c;
        expect(types_->point(one, b, c) == one && b == one && c == Point{8, "origin"}, "point");
        const Record record{true, -3, u'€', INT64_MIN, 0.1, "note", {1, 2}, {"a", "b"}, one, token_};
        expect(types_->sameRecord(record) == record, "sameRecord");
        const sp<ITypes> ours = makeTypes();
        expect(types_->sameInterface(ours) == ours, "sameInterface");
        maybe("maybeBinder", &ITypes::maybeBinder, token_);
        maybe("maybeString", &ITypes::maybeString, "text");
        maybe("maybeInts", &ITypes::maybeInts, vector{1, 2});
        maybe("maybeStrings", &ITypes::maybeStrings, vector<optional<string>>{"a", std::nullopt});
        maybe("maybePoint", &ITypes::maybePoint, one);
    }

    void descriptors() {
        const auto inode = [](int fd) {
            struct stat file{};
            return ::fstat(fd, &file) == 0 ? file.st_ino : 0;
        };
        vector<UniqueFd> bare;
        bare.emplace_back(::memfd_create("java-test", MFD_CLOEXEC));
        const ParcelFileDescriptor file(*UniqueFd::duplicate(bare[0].get()));
        const auto isOurs = [&](const auto& fd) { return inode(fd.get()) == inode(file.get()); };
        const auto isOneOfOurs = [&](const auto& fds) { return fds && fds->size() == 1 && isOurs(fds->front()); };

        const auto some = types_->maybeFile(file);
        const auto none = types_->maybeFile(std::nullopt);
        expect(some && *some && isOurs(**some) && none && !*none, "maybeFile");
        expect(isOneOfOurs(types_->sameFiles({file})), "sameFiles");
        expect(types_->sameDescriptor(bare[0]).transform(isOurs) == true, "sameDescriptor");
        expect(isOneOfOurs(types_->sameDescriptors(bare)), "sameDescriptors");
    }

    const sp<ITypes> types_;
    const sp<IBinder> token_ = sp<BBinder>::make();
    vector<string> failures_;
};

}  // namespace

sp<ITypes> makeTypes() { return sp<Types>::make(); }
vector<string> findFailures(const sp<ITypes>& types) { return Examiner(types).run(); }

}  // namespace javatest
