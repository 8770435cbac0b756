// What the language accepts, and what it means.

#include "Compiled.h"
#include "frontend/Printer.h"

using namespace aidlgen;

namespace {

std::string dumpOf(const std::vector<std::string>& sources, const Options& options = {}) {
    const Compiled compiled(sources, options);
    REQUIRE_MESSAGE(!compiled.headers.empty(), compiled.report());
    return printFile(compiled.frontend.inputs().front()->principal());
}

std::string repeat(std::string_view text, size_t count) {
    std::string out;
    while (count-- > 0) out += text;
    return out;
}

std::string widen(std::u32string_view text, int width, bool bigEndian) {
    std::string bytes;
    for (const char32_t unit : text) {
        for (int i = 0; i < width; ++i) bytes += static_cast<char>(unit >> 8 * (bigEndian ? width - 1 - i : i));
    }
    return bytes;
}

}  // namespace

TEST_CASE("constant expressions have the values that Android gives them") {
    const char* const cases[][3] = {
        {"int", "010", "10"},
        {"int", "1_000", "1000"},
        {"int", "1 + 2 * 3 - 8 / 2 % 3", "6"},
        {"int", "1 | 6 ^ 3 & 2", "5"},
        {"int", "(1 < 2) + (2 <= 1) + (1 == 1 && !0) + (0 || 0 != 0)", "2"},
        {"int", "127 + 1", "128"},
        {"int", "~0", "-1"},
        {"int", "-2147483648", "-2147483648"},
        {"long", "0xffffffff", "-1"},
        {"long", "0xffffffffL", "4294967295"},
        {"long", "0x100000000", "4294967296"},
        {"int", "0xffu8", "-1"},
        {"long", "4294967295u32", "-1"},
        {"long", "18446744073709551615u64", "-1"},
        {"long", "1 << 31", "-2147483648"},
        {"long", "1 << 32L", "4294967296"},
        {"long", "1L << 63", "0x8000000000000000L"},
        {"int", "8 << -1", "4"},
        {"int", "8>>-1", "16"},
        {"int", "0xe+1", "15"},
        {"int", "LATER + P.E.C", "8"},
        {"float", "-1.5f", "-1.5f"},
        {"float", "2f", "2.0f"},
        {"double", "1e-9", "1e-09"},
        {"double", ".1", "0.1"},
        {"String", "\"a\" + \"b\"", "\"ab\""},
    };
    for (const auto& [type, expression, value] : cases) {
        const std::string source = concat("parcelable P { const ", type, " X = ", expression,
                                          "; const long LATER = 2; enum E { A, B = 5, C, } }");
        CHECK(dumpOf({source}) == Holding{concat(" X = ", value, ";")});
    }
}

TEST_CASE("a dump has full names and grouped members, and is its own dump") {
    const std::string other = "package a; parcelable Other<T> { const int N = 2; }";
    const std::string dump = dumpOf({R"(
        package a.b;
        import a.Other; import a.Other; import a.b.IFoo; import java.util.List; import android.os.Parcel;
        /** Words.
         * @deprecated use
         *     another */
        @VintfStability oneway interface IFoo {
            enum E { A }
            const @utf8InCpp String S = "s";
            void f(in @nullable List<Other<List<String>>> x, in int[Other.N][1] y, E e) = 4;
        })",
                                     other});
    CHECK(dump == R"(package a.b;

/** @deprecated use another */
@VintfStability
interface IFoo {
    oneway void f(in @nullable List<a.Other<List<String>>> x, in int[2][1] y, a.b.IFoo.E e) = 4;
    @utf8InCpp const String S = "s";
    enum E {
        A = 0,
    }
}
)");
    CHECK(dumpOf({dump, other}) == dump);
}

TEST_CASE("a name is sought in nested types, then imports, then the package") {
    const std::vector<std::string> others{"package a; parcelable X {}", "package b; parcelable X {}"};
    const auto typeOfX = [&](const std::string& source) { return dumpOf({source, others[0], others[1]}); };
    CHECK(typeOfX("package a; parcelable P { X x; }") == Holding{"a.X x;"});
    CHECK(typeOfX("package a; import b.X; parcelable P { X x; }") == Holding{"b.X x;"});
    CHECK(typeOfX("package a; import b.X; parcelable P { parcelable Q { X x; } enum X { A } }") == Holding{"a.P.X x;"});
    CHECK(typeOfX("package a; parcelable P { b.X x; }") == Holding{"b.X x;"});
}

TEST_CASE("every annotation is accepted in its place") {
    const std::string annotated = R"aidl(
        @JavaDefault @JavaDelegator @SuppressWarnings(value={"x"}) @JavaPassthrough(annotation="@A(\"b\")")
        @JavaPassthrough(annotation="@B") @UnsupportedAppUsage(maxTargetSdk=30, trackingBug=1) interface I {
            @PropagateAllowBlocking @PermissionManuallyEnforced @JavaSuppressLint(value={"x"}) I f(P p, in O o);
            @JavaDerive(toString=true, equals=true) @RustDerive(Clone=true) @JavaOnlyImmutable parcelable P {}
        })aidl";
    const std::string bodiless = R"(@JavaOnlyStableParcelable @NdkOnlyStableParcelable @RustOnlyStableParcelable
        parcelable O cpp_header "o.h" ndk_header "n.h" rust_type "r";)";
    CHECK(dumpOf({annotated, bodiless}, {.structured = true}) == Holding{"I f(I.P p, in O o);"});
}

TEST_CASE("a file gives the same header however it was saved") {
    const std::string clean = "package a;\n/** Café 😀 */\nenum E {\n  // one\n  A,\n}\n";
    const std::u32string wide = U"package a;\n/** Café \xd83d\xde00 */\nenum E {\n  // one\n  A,\n}\n";
    const std::string expected = Compiled({clean}).headers.at(0);
    CHECK(expected == Holding{"/// Café 😀\n"});
    for (const std::string& saved :
         {"\xef\xbb\xbf" + clean, replaceAll(clean, '\n', "\r\n"), replaceAll(clean, '\n', "\r"),
          clean.substr(0, clean.size() - 1), widen(U"\xfeff" + wide, 2, false), widen(U"\xfeff" + wide, 2, true),
          widen(wide, 2, false), widen(wide, 2, true)}) {
        CHECK(Compiled({saved}).headers.at(0) == expected);
    }
}

TEST_CASE("bytes of a legacy code page in a comment become valid UTF-8, and never code") {
    CHECK(Compiled({"/** caf\xe9 */ enum E { A }"}).headers.at(0) == Holding{"/// caf\ufffd\n"});
    CHECK(Compiled({"// \xd5\x5c\nenum E { A }"}).headers.at(0) == Holding{"/// \ufffd\\ //\nenum class E"});  // GBK
    CHECK(Compiled({"// a\xe2\x80\xae\x1b.\nenum E { A }"}).headers.at(0) == Holding{"/// a  .\n"});
}

TEST_CASE("a comment documents what follows it directly") {
    const std::string header =
        Compiled({"/* Licence. */\n\nparcelable P {\n int a; // Of a.\n int b;\n // Of\n // c.\n int c; }"})
            .headers.at(0);
    CHECK(header != Holding{"Licence"});
    CHECK(header != Holding{"Of a."});
    CHECK(header == Holding{"    /// Of\n    /// c.\n    ::std::int32_t c{};"});
}

TEST_CASE("with --skip-unmapped, each thing that is left out names the missing type") {
    const Compiled compiled(
        {"import x.Gone; interface I { void a(in P p); void b(in Map m); int c(); const int K = Gone.K; void d(in O "
         "o); }",
         "parcelable P { Q[] q; enum E { A } }", "import x.Gone; parcelable Q { P[] p; Gone g; }", "parcelable O;"},
        {.allowMissing = true});
    REQUIRE(compiled.headers.size() == 4);
    CHECK(compiled.report() == Holding{"warning: the method 'a' is left out: there is no C++ type for 'x.Gone'"});
    CHECK(compiled.report() == Holding{"the method 'b' is left out: there is no C++ type for 'Map'"});
    CHECK(compiled.report() == Holding{"the method 'd' is left out: there is no C++ type for 'O'"});
    CHECK(compiled.report() == Holding{"the constant 'K' is left out: there is no C++ type for 'x.Gone'"});
    CHECK(compiled.report() == Holding{"the type 'P' is left out: there is no C++ type for 'x.Gone'"});
    CHECK(compiled.headers[0] == Holding{"::c, 3>;"});
    CHECK(compiled.headers[1] == Holding{"using E = ::P_E;"});
}

TEST_CASE("input past a limit is refused") {
    for (const std::string& deep :
         {"parcelable P { int x = " + repeat("(", 100000), "parcelable P { int x = " + repeat("-", 100000),
          "parcelable P { " + repeat("List<", 100000), repeat("parcelable P { ", 100000),
          "parcelable P { int" + repeat("[1]", 100000)}) {
        CHECK(Compiled({deep}).report() == Holding{"deeper than the limit of 64"});
    }
    CHECK(Compiled({"enum " + repeat("E", 600) + " { A }"}).report() == Holding{"limit of 512 characters"});
    CHECK(Compiled({std::string(kMaxSourceSize + 1, ' ')}).report() == Holding{"limit of 16 MiB"});
    CHECK(Compiled({repeat("# ", 100000)}).frontend.diagnostics().all().size() == Diagnostics::kMaxErrors);

    std::string doubling = "parcelable P { const String S0 = \"x\";";
    for (int i = 0; i < 60; ++i) {
        const std::string last = std::to_string(i);
        append(doubling, "const String S", std::to_string(i + 1), " = S", last, " + S", last, ';');
    }
    CHECK(Compiled({doubling + '}'}).report() == Holding{"string constants expand"});
}

TEST_CASE("long chains need no stack") {
    constexpr int kLength = 10000;
    std::string source = "parcelable P { const int SUM = 0" + repeat("+1", kLength) + ";";
    for (int i = 0; i < kLength; ++i) {
        const std::string next = std::to_string(i + 1);
        append(source, "const int C", std::to_string(i), " = C", next, " + 1; parcelable T", std::to_string(i), " { T",
               next, " t; }");
    }
    Frontend frontend;
    frontend.addSource("long", source + "const int C10000 = SUM; parcelable T10000 {} }");
    REQUIRE(frontend.analyze());
    CHECK(printExpression(frontend.find("P")->constants[1].expression) == "20000");
}
