#pragma once

#include <javatest/ITypes.h>

#include <string>
#include <vector>

namespace javatest {

binderpp::sp<ITypes> makeTypes();

/// Calls every method of `types`, and names those that did not do what ITypes.aidl says.
std::vector<std::string> findFailures(const binderpp::sp<ITypes>& types);

}  // namespace javatest
