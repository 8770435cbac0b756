# aidlgen-from-cpp, which `aidlgen --from-cpp` runs. It is built where libclang is found.

file(GLOB llvm_roots /usr/lib/llvm-* /usr/lib64/llvm*)
list(SORT llvm_roots COMPARE NATURAL ORDER DESCENDING)
find_path(BINDERPP_LIBCLANG_INCLUDE_DIR clang-c/Index.h HINTS ${llvm_roots} PATH_SUFFIXES include)
find_library(BINDERPP_LIBCLANG clang HINTS "${BINDERPP_LIBCLANG_INCLUDE_DIR}/.." PATH_SUFFIXES lib lib64)
if(NOT BINDERPP_LIBCLANG_INCLUDE_DIR OR NOT BINDERPP_LIBCLANG)
    message(STATUS "libclang was not found, so aidlgen is built without --from-cpp")
    return()
endif()

# A parent project builds it only if it calls binderpp_add_interface, or installs binderpp.
if(NOT PROJECT_IS_TOP_LEVEL AND NOT BINDERPP_INSTALL)
    set(only_on_demand EXCLUDE_FROM_ALL)
endif()
add_executable(aidlgen-from-cpp ${only_on_demand} Attributes.cpp Clang.cpp Reader.cpp Types.cpp main.cpp)
add_executable(binderpp::aidlgen-from-cpp ALIAS aidlgen-from-cpp)
target_include_directories(aidlgen-from-cpp SYSTEM PRIVATE "${BINDERPP_LIBCLANG_INCLUDE_DIR}")
target_link_libraries(aidlgen-from-cpp PRIVATE aidlgen_backend "${BINDERPP_LIBCLANG}")
set_target_properties(aidlgen-from-cpp PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
binderpp_own_code(aidlgen-from-cpp)

if(BINDERPP_INSTALL)
    install(TARGETS aidlgen-from-cpp COMPONENT dev)
endif()
