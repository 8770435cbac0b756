// Generated types as values: constants, defaults, comparison, printing, layout and awkward names.

// Macros that the generated headers must survive, and leave as they found them.
#define DEBUG 1
#define linux 1
#include <netdb.h>
#include <sys/sysmacros.h>
#include <cassert>
#include <cerrno>

#include <awkward/delete/Awkward.h>
#include <doctest/doctest.h>
#include <t/Defaults.h>
#include <t/Extensible.h>
#include <t/Fixed.h>
#include <t/Node.h>
#include <t/Point.h>
#include <t/Stable.h>

#include <bit>
#include <ostream>
#include <set>

using binderpp::aidl::enumValues;
using t::Either;

static_assert(DEBUG == 1 && linux == 1 && NO_DATA == 4);

static_assert(t::Defaults::LOWEST == INT64_MIN && t::Defaults::SIGN == INT32_MIN && t::Defaults::ALL == -1);
static_assert(t::Defaults::THIRD == 1.0F / 3 && t::Defaults::TINY == 1e-9);
static_assert(t::Defaults::NAME == "defaults?\?/");
static_assert(std::is_aggregate_v<t::Point> && std::is_same_v<std::underlying_type_t<t::Small>, int8_t>);
static_assert(enumValues<t::Wide>() == std::array{t::Wide::ZERO, t::Wide::ONE, t::Wide{INT64_MIN}});

static_assert(std::is_trivially_copyable_v<t::Fixed> && sizeof(t::Fixed) == 40 && alignof(t::Fixed) == 8);
static_assert(offsetof(t::Fixed, wide) == 8 && offsetof(t::Fixed, choice) == 16);

TEST_CASE("fields start as their defaults, which is how they print") {
    CHECK(toString(t::Defaults{}) ==
          "Defaults{flag: true, letter: 'x', small: MINUS_TWO, fromEnum: 1, bytes: [255, 2], grid: [[1, 2], [3, 4]], "
          "words: [\"a\", \"defaults?\?/\"], maybeWords: [\"b\"], maybePair: [8, 9], wides: [LOWEST], tag: text}");
}

TEST_CASE("enums, unions, boxes, holders and constants print") {
    CHECK(fmt::format("{} {:>4} {}", t::Small::UNO, t::Small{9}, t::Defaults::NAME) == "ONE    9 defaults?\?/");
    CHECK(fmt::format("{}", Either::make<Either::text>("a\n\"")) == "Either{text: \"a\\x0a\\\"\"}");
    CHECK(toString(Either::make<Either::token>()) == "Either{token: null}");
    CHECK(toString(t::Node{1, t::Node{2}}) ==
          "Node{value: 1, next: Node{value: 2, next: null, children: []}, children: []}");
    t::Extensible extensible;
    extensible.extension.setParcelable(t::Point{}).value();
    CHECK(toString(extensible) == "Extensible{extension: holder of \"t.Point\"}");
}

TEST_CASE("parcelables and unions compare field by field, and by tag first") {
    CHECK(t::Point{1, "z"} < t::Point{2, "a"});
    CHECK(t::Point{1, "a"} < t::Point{1, "b"});
    CHECK(t::Point{1, "a"} != t::Point{1, "b"});
    CHECK(Either::make<Either::number>(9) < Either::make<Either::count>(1));
    CHECK(Either::make<Either::number>(9) != Either::make<Either::count>(9));
    CHECK(t::Node{1} < t::Node{1, t::Node{}});
    CHECK(t::Node{1, {}, {t::Node{1}}} < t::Node{1, {}, {t::Node{1}, t::Node{}}});
    CHECK(std::set<t::Defaults>{{}, {}, {.flag = false}}.size() == 2);
}

TEST_CASE("a union gives only the member that it holds") {
    Either either;
    CHECK(either.get<Either::number>() == 5);
    CHECK(either.getIf<Either::count>() == nullptr);
    either.set<Either::several>({either, either});
    either.set<Either::number>(either.get<Either::several>()[1].get<Either::number>() + 1);
    CHECK(either == Either::make<Either::number>(6));
}

TEST_CASE("a union of fixed size is a tag byte and then the aligned value") {
    using Choice = t::Fixed::Choice;
    const auto words = [](const Choice& choice) { return std::bit_cast<std::array<int64_t, 3>>(choice); };
    Choice choice = Choice::make<Choice::pair>({-1, 8});
    CHECK((words(choice)[0] & 0xff) == 1);
    CHECK(words(choice)[2] == 8);
    choice.set<Choice::flag>(true);
    CHECK(words(choice)[1] == 1);

    binderpp::Parcel parcel;
    CHECK(parcel.write(std::bit_cast<Choice>(std::array<int64_t, 3>{7, 0, 0})) == binderpp::BAD_VALUE);
}

TEST_CASE("a box copies its value, and can be assigned a part of itself") {
    const t::Node original{1, t::Node{2, t::Node{3}}};
    t::Node copy = original;
    copy.next->value = 9;
    CHECK(original.next->value == 2);
    copy.next = copy.next->next;
    CHECK(copy == t::Node{1, t::Node{3}});
}

TEST_CASE("a holder gives back only the type that it holds, and a VINTF one takes only stable types") {
    t::Extensible open;
    CHECK_FALSE(open.extension.getParcelable<t::Point>()->has_value());
    open.extension.setParcelable(Either{}).value();
    CHECK_FALSE(open.extension.getParcelable<t::Point>()->has_value());
    CHECK(open.extension.getParcelable<Either>()->value() == Either{});

    t::Stable stable;
    CHECK(stable.extension.setParcelable(t::Point{}).error() == binderpp::BAD_VALUE);
    CHECK(stable.extension.empty());
}

TEST_CASE("a holder refuses another stability, and a length that the parcel cannot fill") {
    for (const auto& [stability, length] : {std::pair{1, 0}, {0, -4}, {0, 2}, {0, 8}}) {
        binderpp::Parcel parcel;
        const int32_t words[] = {1, stability, length, 0};
        REQUIRE(parcel.setData(words, sizeof words) == binderpp::OK);
        CHECK(parcel.read<binderpp::ParcelableHolder>().error() == binderpp::BAD_VALUE);
    }
}

#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

TEST_CASE("a name that C++ has taken gets an underscore, but prints and travels as it was") {
    using awkward::delete_::Result;
    Result result;
    CHECK(result.namespace__ == 1);
    CHECK(result.namespace_ == 2);
    CHECK(result.tag.get<Result::Tag::get_>() == 3);
    CHECK(toString(Result::Status::new_) == "new");
    CHECK(toString(result).starts_with("Result{namespace: 1, namespace_: 2, errno: 0, linux: 0"));
    CHECK(Result::Tagged<int>().get<Result::Tagged<int>::text>() == "t");
    CHECK(awkward::delete_::IAwkward::descriptor == "awkward.delete.Awkward");
    CHECK(awkward::delete_::IAwkward::Methods::delete_::code == 1);

    result.forest.trees.push_back(Result::Tree::make<Result::Tree::branches>({Result::Tree()}));
    binderpp::Parcel parcel;
    REQUIRE(parcel.write(result) == binderpp::OK);
    parcel.setDataPosition(0);
    CHECK(parcel.read<Result>().value() == result);
}
