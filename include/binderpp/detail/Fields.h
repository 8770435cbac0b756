#pragma once

#include <algorithm>
#include <boost/pfr/core.hpp>
#include <tuple>

namespace binderpp::detail {

// That header marks PFR 1.87 and later. Boost's version would not, since PFR also comes by itself.
#if __GNUC__ == 12 && !defined(__clang__) && !__has_include(<boost/pfr/detail/for_each_field.hpp>)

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
