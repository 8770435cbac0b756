# The header-only library, binderpp::binderpp.

find_package(Threads REQUIRED)
if(NOT TARGET fmt::fmt)
    find_package(fmt 9 REQUIRED)
endif()
if(NOT TARGET Boost::headers)
    find_package(Boost 1.75 CONFIG REQUIRED)  # The first release with PFR.
endif()

add_library(binderpp INTERFACE)
add_library(binderpp::binderpp ALIAS binderpp)
target_compile_features(binderpp INTERFACE cxx_std_20)
target_include_directories(binderpp INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(binderpp INTERFACE fmt::fmt Boost::headers Threads::Threads)

# Lets a plug-in find the program's ProcessState: see include/binderpp/detail/Anchor.h.
target_link_options(binderpp INTERFACE "LINKER:--export-dynamic-symbol=binderpp_anchor_*")

include(cmake/binderppPrecompiled.cmake)
_binderpp_add_precompiled("${PROJECT_SOURCE_DIR}/include")
binderpp_own_code(binderpp_precompiled)
