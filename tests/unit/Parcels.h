#pragma once

#include <binderpp/Binder.h>
#include <support/Check.h>
#include <support/Hex.h>

#include <initializer_list>

namespace unit {

using namespace binderpp;
using namespace support;

/// A parcel that holds `values`, ready to be read.
template <class... Values>
Parcel parcelOf(const Values&... values) {
    Parcel parcel;
    for (const status_t status : {parcel.write(values)...}) REQUIRE(status == OK);
    parcel.setDataPosition(0);
    return parcel;
}

/// A parcel of plain words, as a peer might send them.
inline Parcel words(std::initializer_list<int32_t> values) {
    Parcel parcel;
    REQUIRE(parcel.setData(std::data(values), 4 * values.size()) == OK);
    return parcel;
}

/// AIDL's `parcelable Point { int x = 7; String s = "a"; }`.
struct Point {
    int32_t x = 7;
    std::string s = "a";
    bool operator==(const Point&) const = default;
};

}  // namespace unit
