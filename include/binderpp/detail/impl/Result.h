#pragma once

#include <binderpp/Result.h>
#include <binderpp/detail/Precompiled.h>

#include <cstdlib>

namespace binderpp::detail {

BINDERPP_DETAIL_INLINE void missingValue(const Status& error) {
    log(LogLevel::Error, "the program took the value of a failed Result: {}", error);
    std::abort();
}

BINDERPP_DETAIL_INLINE Status okInPlaceOfValue() {
    return Status::fromStatusT(UNKNOWN_ERROR, "OK was returned in place of a value");
}

}  // namespace binderpp::detail
