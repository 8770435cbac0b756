#pragma once

// doctest, taught to print Results and vectors. Include it in place of <doctest/doctest.h>.

#include <binderpp/Result.h>
#include <doctest/doctest.h>

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

template <class T>
struct doctest::StringMaker<binderpp::Result<T>> {
    static String convert(const binderpp::Result<T>& result) {
        if constexpr (!std::is_void_v<T>) {
            if (result) return DOCTEST_STRINGIFY(*result);
        }
        return binderpp::toString(result.error()).c_str();
    }
};

template <class T>
struct doctest::StringMaker<std::vector<T>> {
    static String convert(const std::vector<T>& elements) {
        constexpr size_t kShown = 12;
        String text = doctest::toString(elements.size()) + " elements:";
        for (size_t i = 0; i < elements.size() && i < kShown; ++i) text += " " + DOCTEST_STRINGIFY(elements[i]);
        return text;
    }
};

namespace support {

/// The value of a Result that the test cannot go on without.
template <class T>
T must(binderpp::Result<T> result, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    if (!result) ADD_FAIL_AT(file, line, binderpp::toString(result.error()));
    return std::move(result).value();
}

inline void must(const binderpp::Result<void>& result, const char* file = __builtin_FILE(),
                 int line = __builtin_LINE()) {
    if (!result) ADD_FAIL_AT(file, line, binderpp::toString(result.error()));
}

inline bool contains(std::string_view text, std::string_view part) { return text.find(part) != text.npos; }

}  // namespace support
