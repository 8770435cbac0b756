# Debian packages: configure with -DCMAKE_INSTALL_PREFIX=/usr, build, and run cpack in the build folder.

set(CPACK_GENERATOR DEB)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL dev tools dkms)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The binderpp authors" CACHE STRING "The Maintainer field of the Debian packages")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_DEV_PACKAGE_NAME binderpp-dev)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_PACKAGE_DEPENDS "libfmt-dev (>= 9), libboost1.81-dev | libboost-dev (>= 1.75)")
set(CPACK_DEBIAN_DEV_PACKAGE_RECOMMENDS binderpp)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The headers, the CMake package and the stub generator aidlgen.")

set(CPACK_DEBIAN_TOOLS_PACKAGE_NAME binderpp)
set(CPACK_DEBIAN_TOOLS_PACKAGE_SECTION admin)
set(CPACK_DEBIAN_TOOLS_DESCRIPTION "The service manager, its systemd units, and binderctl.")

set(CPACK_DEBIAN_DKMS_PACKAGE_NAME binderpp-dkms)
set(CPACK_DEBIAN_DKMS_PACKAGE_SECTION kernel)
set(CPACK_DEBIAN_DKMS_PACKAGE_ARCHITECTURE all)
set(CPACK_DEBIAN_DKMS_PACKAGE_SHLIBDEPS OFF)
set(CPACK_DEBIAN_DKMS_PACKAGE_DEPENDS dkms)
set(CPACK_DEBIAN_DKMS_DESCRIPTION "The source of the kernel driver, which DKMS builds for each installed kernel.")
foreach(script postinst prerm)
    configure_file(cmake/dkms-${script}.in dkms/${script} @ONLY)
    list(APPEND CPACK_DEBIAN_DKMS_PACKAGE_CONTROL_EXTRA "${PROJECT_BINARY_DIR}/dkms/${script}")
endforeach()

install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/binderpp-dev" RENAME copyright COMPONENT dev)
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/binderpp" RENAME copyright COMPONENT tools)

include(CPack)
