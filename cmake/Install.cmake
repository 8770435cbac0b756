# The headers, the CMake package and the pkg-config file. All three can be moved with their prefix.

include(CMakePackageConfigHelpers)
set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/binderpp")

install(TARGETS binderpp EXPORT binderppTargets)
install(DIRECTORY include/binderpp TYPE INCLUDE COMPONENT dev)
install(EXPORT binderppTargets NAMESPACE binderpp:: DESTINATION "${package_dir}" COMPONENT dev)

configure_package_config_file(cmake/binderppConfig.cmake.in binderppConfig.cmake INSTALL_DESTINATION "${package_dir}")
# Every later release keeps programs working, and the headers suit any processor.
write_basic_package_version_file(binderppConfigVersion.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES
    "${PROJECT_BINARY_DIR}/binderppConfig.cmake"
    "${PROJECT_BINARY_DIR}/binderppConfigVersion.cmake"
    cmake/binderppAidl.cmake
    cmake/binderppPrecompiled.cmake
    DESTINATION "${package_dir}" COMPONENT dev)

file(RELATIVE_PATH pc_to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH pc_includedir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
file(RELATIVE_PATH pc_bindir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_BINDIR}")
string(REGEX REPLACE "/$" "" pc_to_prefix "${pc_to_prefix}")
configure_file(cmake/binderpp.pc.in binderpp.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/binderpp.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig" COMPONENT dev)
