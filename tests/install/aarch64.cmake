# Cross-compiles with Debian's compiler. A Yocto or Buildroot toolchain file has a sysroot in place of the last lines.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)

# Libraries that are only headers suit any processor, and fmt and toml++ can be used so.
if(NOT TARGET fmt::fmt)
    add_library(fmt::fmt INTERFACE IMPORTED)
    set_target_properties(fmt::fmt PROPERTIES INTERFACE_COMPILE_DEFINITIONS FMT_HEADER_ONLY)
    add_library(Boost::headers INTERFACE IMPORTED)
    add_library(tomlplusplus::tomlplusplus INTERFACE IMPORTED)
endif()
