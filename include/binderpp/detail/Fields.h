#pragma once

#include <algorithm>
#include <boost/pfr/core.hpp>
#include <tuple>
#if __has_include(<boost/version.hpp>)
#include <boost/version.hpp>
#endif

namespace binderpp::detail {

#if defined(__GNUC__) && __GNUC__ == 12 && !defined(__clang__) && defined(BOOST_VERSION) && BOOST_VERSION < 108700

/// GCC 12 crashes in the first step of PFR's count of fields if one is a std::array of strings or the like. That step
/// only asks whether the struct can be default-constructed, as every struct that travels can, so this starts after it.
template <class T>
auto tieFields(T& value) {
    namespace pfr = boost::pfr::detail;
    constexpr size_t kMost = std::min<size_t>(sizeof(T), 200);
    constexpr size_t kCount =
        pfr::detect_fields_count<std::remove_const_t<T>, 0, kMost>(pfr::multi_element_range{}, 1L);
    return pfr::make_stdtiedtuple_from_tietuple(pfr::tie_as_tuple(value, pfr::size_t_<kCount>{}),
                                                pfr::make_index_sequence<kCount>{});
}

#else

/// A tuple of references to the fields of a plain struct.
template <class T>
auto tieFields(T& value) {
    return boost::pfr::structure_tie(value);
}

#endif

}  // namespace binderpp::detail
