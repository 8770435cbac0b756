# Every way into a user's project, and the other toolchains. `scripts/test --slow` runs those labelled slow.

function(add_install_test name labels script)
    binderpp_test(install.${name} TIMEOUT 3000 LABELS ${labels}
        COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/${script}" "${PROJECT_BINARY_DIR}" ${ARGN})
endfunction()

add_install_test(find_package "" route find_package)
add_install_test(pkg-config "" route pkg-config)
# The one build that compiles each source by itself, and so finds a missing include.
add_install_test(add_subdirectory "" route add_subdirectory)
add_install_test(FetchContent slow route FetchContent)
add_install_test(debian slow debian)

add_install_test(gcc-c++23 slow toolchain host g++ -std=c++23 -O2 -fno-exceptions -fno-rtti)
add_install_test(clang-libc++ slow toolchain host clang++-19 -std=c++23 -O2 -stdlib=libc++)
add_install_test(32-bit slow toolchain guest i686-linux-gnu-g++ -std=c++20 -static)
add_install_test(aarch64 slow cross)
