// What the language refuses, and how it says so.

#include <initializer_list>

#include "Compiled.h"

using namespace aidlgen;

namespace {

/// `^` in the source marks where the error must point.
struct Case {
    std::string_view source;
    std::string_view error;
};

void checkErrors(std::string_view before, std::initializer_list<Case> cases, const Options& options = {}) {
    for (const Case& each : cases) {
        std::string source = concat(before, each.source, before.empty() ? "" : " }");
        CAPTURE(source);
        const size_t column = source.find('^');
        source.erase(column, 1);
        const Compiled compiled(
            {source, "package o; parcelable P {}", "package o; enum E { A }", "package o; parcelable G<T> {}"},
            options);
        const std::string report = compiled.report();
        CHECK(report.substr(0, report.find('\n')) ==
              Holding{concat("in.aidl:1:", std::to_string(column + 1), ": error: ")});
        CHECK(report == Holding{std::string(each.error)});
        CHECK(compiled.headers.empty());
    }
}

}  // namespace

TEST_CASE("a diagnostic shows the line with a caret, and both places of a clash") {
    CHECK(Compiled({"parcelable P {\n\t/* é */ Strnig s;\n  int twice;\n  int twice;\n}"}).report() ==
          R"(in.aidl:2:10: error: unknown type 'Strnig'; did you mean 'String'?
    2 |  /* é */ Strnig s;
      |          ^~~~~~
in.aidl:4:7: error: the field 'twice' appears twice
    4 |   int twice;
      |       ^~~~~
in.aidl:3:7: note: the other one is here
    3 |   int twice;
      |       ^~~~~
)");
}

TEST_CASE("one run reports each syntax error once") {
    const Compiled compiled({"interface I {\n void a(int);\n void b()\n void c(;\n enum E { A B }\n void d();\n}"});
    CHECK(compiled.frontend.diagnostics().errorCount() == 4);
}

TEST_CASE("errors of syntax and of files") {
    checkErrors("", {
                        {"^", "declares no interface"},
                        {"enum E { A }^;", "no ';' follows a body"},
                        {"parcelable P { int x^ }", "expected ';'"},
                        {"parcelable P {^", "expected '}', but the file ends"},
                        {"import a.^*; enum E { A }", "no wildcards"},
                        {"interface I ^extends J {}", "no inheritance"},
                        {"^oneway parcelable P {}", "only a method or an interface"},
                        {"enum E { A } ^/* x", "no closing */"},
                        {"enum E { A^\xc2\xa0}", "bytes c2 a0"},
                        {"enum E { A } enum ^F { A }", "one type with a body"},
                        {"package a; parcelable ^P.Q {}", "cannot have a dot"},
                        {"import ^o.Q; enum F { A }", "cannot find the import 'o.Q'"},
                        {"import o.P; import ^p.P; enum F { A }", "'P' is ambiguous"},
                        {"enum ^E {}", "at least one enumerator"},
                        {"enum E { A, ^A }", "the enumerator 'A' appears twice"},
                        {"enum E { A = 127, ^B }", "128 does not fit"},
                        {"parcelable ^P;", "--map-type P=ns::Type:header.h"},
                        {"parcelable G<T> { ^T t; }", "only tags"},
                        {"parcelable G<T> { enum ^E { A } }", "cannot have nested types"},
                        {"parcelable ^P { @nullable P p; }", "contains itself"},
                        {"parcelable P { parcelable ^A { B[2] b; } union B { A a; } }", "'P.B' is part of the cycle"},
                        {"interface IA { interface IB {} parcelable ^BpB {} }", "both need the C++ name '::IA_BpB'"},
                    });
}

TEST_CASE("errors in constant expressions") {
    checkErrors("parcelable P { ", {
                                       {"byte b = ^0xff;", "255u8"},
                                       {"byte b = ^256u8;", "out of range"},
                                       {"long l = -^9223372036854775808;", "out of range"},
                                       {"int i = ^12ab;", "not a number"},
                                       {"long l = 2147483647 ^+ 1;", "overflows 32 bits"},
                                       {"long l = 1 ^<< 32;", "shift by 32"},
                                       {"int i = 3 ^<< 31;", "overflows 32 bits"},
                                       {"int i = -1 ^>> 1;", "negative value -1"},
                                       {"long l = (1L << 63) ^/ -1;", "overflows 64 bits"},
                                       {"int i = ^-0x80u8;", "overflows 8 bits"},
                                       {"int i = 1 ^% 0;", "division by zero"},
                                       {"const long L = 1; const long M = L ^<< 40;", "overflows 32 bits"},
                                       {"double d = 1.0 ^+ 2.0;", "cannot be applied to a floating-point number"},
                                       {"float f = ^1.0;", "suffix f"},
                                       {"double d = ^1;", "an integer cannot initialise 'double'"},
                                       {"String s = ^\"a\\n\";", "no backslash"},
                                       {"String s = \"a\" ^+ 1;", "cannot be joined"},
                                       {"char c = ^'ab';", "one printable ASCII"},
                                       {"const ^boolean B = true;", "a constant cannot be of type"},
                                       {"const int ^A = B; const int B = A;", "depends on itself"},
                                       {"const int COUNT = 1; int i = ^CONUT;", "did you mean 'COUNT'?"},
                                       {"const int N = 1; parcelable Q { int i = ^N; }", "write 'P.N'"},
                                       {"o.E e = ^A;", "write 'E.A'"},
                                       {"o.E e = ^0;", "must be an enumerator of 'o.E'"},
                                       {"enum F { A } o.E e = ^F.A;", "must be an enumerator of 'o.E'"},
                                       {"int[2] a = ^{1};", "has 2 items, but its default has 1"},
                                       {"o.P p = ^1;", "cannot have a default"},
                                   });
}

TEST_CASE("errors in types") {
    checkErrors("parcelable Q { ", {
                                       {"^P p;", "add 'import o.P;'"},
                                       {"^bool b;", "did you mean 'boolean'?"},
                                       {"^void v;", "only a method's result"},
                                       {"int[]^[] a;", "only fixed arrays"},
                                       {"int[^-1] a;", "negative size"},
                                       {"^List<String>[] a;", "no arrays of List"},
                                       {"^ParcelableHolder[] a;", "no arrays of ParcelableHolder"},
                                       {"List<^int> a;", "use int[]"},
                                       {"List<^String[]> a;", "cannot hold 'String[]'"},
                                       {"Map<^int, String> m;", "must be String"},
                                       {"^Map<String, String> m;", "'Map' exists only in Java"},
                                       {"^List l;", "without type arguments"},
                                       {"^o.G<int, int> g;", "takes 1 type argument(s), not 2"},
                                       {"parcelable ^Q {}", "the name of the type around it"},
                                       {"parcelable ^R;", "needs a body"},
                                       {"enum E { A } enum ^E { A }", "the type 'Q.E' appears twice"},
                                       {"union ^U {}", "at least one member"},
                                       {"union U { int a; ^ParcelableHolder h; }", "only be a field of a parcelable"},
                                       {"union U { int a; int ^A; }", "only in the case"},
                                       {"union U { o.E ^e; }", "needs a default"},
                                       {"union U { int[] ^a; }", "needs a default"},
                                   });
}

TEST_CASE("errors in methods") {
    checkErrors("interface I { ", {
                                      {"void f(^int[] a);", "must be marked 'in', 'out' or 'inout'"},
                                      {"void f(out ^String s);", "can only be 'in'"},
                                      {"void f(out ^ParcelFileDescriptor p);", "can only be 'in' or 'inout'"},
                                      {"oneway ^int f();", "must return void"},
                                      {"oneway void f(out int[] ^a);", "no out or inout"},
                                      {"void f(); void ^f(int a);", "the method 'f' appears twice"},
                                      {"void f(int a, int ^a);", "the argument 'a' appears twice"},
                                      {"void f(int ^final);", "reserved"},
                                      {"void f(int ^_aidl_x);", "reserved"},
                                      {"void f(int ^in);", "not a keyword"},
                                      {"int ^getInterfaceVersion();", "already"},
                                      {"void f() = 1; void ^g();", "every method or to none"},
                                      {"void f() = 1; void ^g() = 1;", "the method id '1' appears twice"},
                                      {"void f() = ^16777115;", "from 0 to 16777114"},
                                      {"^CharSequence f();", "exists only in Java"},
                                  });
}

TEST_CASE("errors in annotations") {
    checkErrors("interface I { ", {
                                      {"^@Nullable String f();", "did you mean '@nullable'?"},
                                      {"^@FixedSize void f();", "cannot stand on a method"},
                                      {"@nullable ^@nullable String f();", "appears twice"},
                                      {"List<^@nullable String> f();", "a type argument cannot be annotated"},
                                      {"^@nullable int f();", "cannot be @nullable"},
                                      {"^@nullable(heap=true) String f();", "heap=true is for a parcelable"},
                                      {"@nullable(heap=^1) o.P f();", "must be true or false"},
                                      {"^@utf8InCpp int f();", "is for strings"},
                                      {"^@Backing enum E { A }", "needs the parameter 'type'"},
                                      {"@Backing(^typ=\"int\") enum E { A }", "(it has: type)"},
                                      {"@Backing(type=^\"short\") enum E { A }", "not \"short\""},
                                      {"^@EnforcePermission void f();", "takes one permission"},
                                      {"@EnforcePermission(\"A\") ^@RequiresNoPermission void f();", "keep one"},
                                      {"@Descriptor(^\"\") interface J {}", "must have from 1 to 512 characters"},
                                      {"@FixedSize parcelable P { ^String s; }", "has no fixed size"},
                                  });
}

TEST_CASE("--structured, -b and --stability add their checks") {
    const std::string opaque = "parcelable O cpp_header \"o.h\";";
    CHECK(Compiled({opaque}).report().empty());
    CHECK(Compiled({opaque}, {.structured = true}).report() == Holding{"which --structured refuses"});
    CHECK(Compiled({opaque}, {.refuseOpaque = true}).report() == Holding{"which -b refuses"});

    const std::vector<std::string> mixed{"@VintfStability parcelable P { Q q; union U { int a; } }", "parcelable Q {}"};
    CHECK(Compiled(mixed).report().empty());
    CHECK(Compiled(mixed, {.vintf = true}).report() == Holding{"1:32: error: 'Q' is not @VintfStability"});
    CHECK(Compiled({mixed[0], "@VintfStability parcelable Q {}"}, {.vintf = true}).report().empty());
}
