# The driver. Kbuild compiles it; this file offers a target for that, and installs its sources for DKMS.

file(GLOB sources CONFIGURE_DEPENDS Kbuild *.c *.h)

file(STRINGS dkms.conf dkms_version REGEX "^PACKAGE_VERSION=")
if(NOT dkms_version STREQUAL "PACKAGE_VERSION=\"${PROJECT_VERSION}\"")
    message(FATAL_ERROR "Set PACKAGE_VERSION in kernel/dkms.conf to ${PROJECT_VERSION}")
endif()

option(BINDERPP_KERNEL_MODULE "Build the driver, as kernel/binderpp.ko in the build directory" OFF)
if(BINDERPP_KERNEL_MODULE)
    set(BINDERPP_KERNEL_DIR "/lib/modules/${CMAKE_HOST_SYSTEM_VERSION}/build"
        CACHE PATH "The headers of the kernel to build the driver for")
    if(NOT EXISTS "${BINDERPP_KERNEL_DIR}/Makefile")
        message(FATAL_ERROR "There are no kernel headers in ${BINDERPP_KERNEL_DIR}: "
            "install them (linux-headers-amd64 on Debian), or set BINDERPP_KERNEL_DIR")
    endif()
    find_program(BINDERPP_MAKE NAMES gmake make REQUIRED)
    # Kbuild writes beside its sources, so it gets a copy of them.
    add_custom_target(binderpp_kernel_module ALL
        COMMAND "${CMAKE_COMMAND}" -E copy_if_different ${sources} "${CMAKE_CURRENT_BINARY_DIR}"
        COMMAND "${BINDERPP_MAKE}" -s -C "${BINDERPP_KERNEL_DIR}" "M=${CMAKE_CURRENT_BINARY_DIR}"
            CONFIG_DEBUG_INFO_BTF_MODULES= modules
        VERBATIM)
endif()

if(BINDERPP_INSTALL)
    install(FILES ${sources} dkms.conf DESTINATION "src/binderpp-${PROJECT_VERSION}" COMPONENT dkms EXCLUDE_FROM_ALL)
    install(FILES 60-binderpp.rules DESTINATION lib/udev/rules.d COMPONENT dkms EXCLUDE_FROM_ALL)
endif()
