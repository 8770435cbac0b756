// Which changes between versions are allowed, and the hash of a frozen one.

#include "Compiled.h"
#include "api/Compatibility.h"
#include "api/Hash.h"

using namespace aidlgen;

namespace {

std::string compare(std::string_view before, std::string_view after,
                    decltype(&api::checkEqual) check = api::checkCompatible) {
    const Compiled older({concat("interface I { enum Zero { A } enum One { A = 1 } ", before, " }")});
    const Compiled newer({concat("interface I { enum Zero { A } enum One { A = 1 } ", after, " }")});
    REQUIRE(older.report() + newer.report() == "");
    Diagnostics diagnostics;
    check(older.frontend, newer.frontend, diagnostics);
    return diagnostics.render();
}

}  // namespace

TEST_CASE("changes that keep old peers working are allowed") {
    const char* const cases[][2] = {
        {"void f();", "void f(); void g(); const int K = 1; parcelable P {}"},
        {"void f() = 5;", "void g() = 1; void f() = 5;"},
        {"oneway void f(int a, String s);", "void f(in int b, @nullable String s);"},
        {"enum E { A = 2 }", "@Backing(type=\"byte\") enum E { Z, A = 1 + 1 }"},
        {"parcelable P { int a; }",
         "@JavaDerive(toString=true) parcelable P { int b; long c; Zero d; @nullable String e; int[] f = {}; }"},
        {"parcelable P { Zero z; int i; }", "parcelable P { Zero z = Zero.A; int i = 0; }"},
        {"union U { int a; }", "union U { int a; String b; }"},
    };
    for (const auto& [before, after] : cases) {
        CHECK(compare(before, after) == "");
        CHECK(compare(before, after, api::checkEqual) != "");
    }
}

TEST_CASE("changes that would break old peers are refused") {
    const char* const cases[][3] = {
        {"parcelable P {}", "", "the type 'I.P' is gone"},
        {"void f();", "", "the method 'I.f' is gone"},
        {"const int K = 1;", "", "the constant 'I.K' is gone"},
        {"enum E { A, B }", "enum E { A }", "the enumerator 'I.E.B' is gone"},
        {"parcelable P { int a; }", "parcelable P {}", "the field 'I.P.a' is gone"},
        {"parcelable P { int a; }", "union P { int a; }", "the kind of 'P' changed from parcelable to union"},
        {"void f();", "void g(); void f();", "the id of 'f' changed from 0 to 1"},
        {"void f();", "oneway void f();", "from two-way to oneway"},
        {"int f();", "long f();", "from int to long"},
        {"void f();", "void f(int a);", "number of arguments"},
        {"void f(in int[] a);", "void f(inout int[] a);", "from in to inout"},
        {"String f();", "@utf8InCpp String f();", "from none to @utf8InCpp"},
        {"enum E { A }", "@Backing(type=\"int\") enum E { A }", "annotations of 'E'"},
        {"const int K = 1;", "const int K = 2;", "the value of 'K' changed from 1 to 2"},
        {"parcelable P { int a; }", "parcelable P { int a = 1; }", "from none to 1"},
        {"parcelable P { int[2] a; }", "parcelable P { int[3] a; }", "from int[2] to int[3]"},
        {"parcelable P { int a; int b; }", "parcelable P { int b; int a; }", "the position of 'a' changed from 1 to 2"},
        {"parcelable P {}", "parcelable P { String s; }", "give it a default"},
        {"parcelable P {}", "parcelable P { One o; }", "give it a default"},
        {"@FixedSize parcelable P {}", "@FixedSize parcelable P { int a; }", "cannot be added"},
    };
    for (const auto& [before, after, error] : cases) CHECK(compare(before, after) == Holding{error});
}

TEST_CASE("equal versions may differ in spelling") {
    CHECK(compare("const int K = 1 << 2; Zero f();", "/** Words. */ I.Zero f(); const int K = 4;", api::checkEqual) ==
          "");
}

TEST_CASE("SHA-1 gives the standard's examples") {
    CHECK(api::sha1("abc") == "a9993e364706816aba3e25717850c26c9cd0d89d");
    CHECK(api::sha1("abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq") ==
          "84983e441c3bd26ebaae4aa1f95129e5e54670f1");
}
