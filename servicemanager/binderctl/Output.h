#pragma once

// Text from a service reaches the terminal only through these.

#include <cstdio>
#include <string>
#include <string_view>
#include <vector>

namespace binderctl {

/// One line, with what a terminal would act on spelt as \xNN or \uNNNN.
std::string safeLine(std::string_view text);

/// The same, but line ends and tabs stay.
std::string safeText(std::string_view text);

/// A JSON string that is as safe.
std::string jsonString(std::string_view text);

/// A JSON array of values that are JSON already.
std::string jsonArray(const std::vector<std::string>& values);

/// Writes and flushes. It throws a Failure if it cannot, so that a full disk is no success.
void print(std::string_view text, std::FILE* stream = stdout);

/// " (did you mean 'x'?)" if one of the candidates is close to `name`; else nothing.
std::string suggestion(std::string_view name, const std::vector<std::string>& candidates);

}  // namespace binderctl
