# binderpp.jar, with its native library inside. Everything else builds without a JDK.

if(NOT PROJECT_IS_TOP_LEVEL)
    return()
endif()
if(BINDERPP_SANITIZE OR CMAKE_CROSSCOMPILING)
    message(STATUS "binderpp.jar is not built: this machine's JVM could not load its library")
    return()
endif()

find_package(Java 17 QUIET COMPONENTS Development Runtime)
if(Java_FOUND)
    # FindJNI may pick another JDK than that of javac, and a headless one lacks what it looks for.
    file(REAL_PATH "${Java_JAVAC_EXECUTABLE}" javac)
    cmake_path(GET javac PARENT_PATH jdk_bin)
    find_path(BINDERPP_JNI_INCLUDE_DIR jni.h PATHS "${jdk_bin}/../include" NO_DEFAULT_PATH)
endif()
if(NOT Java_FOUND OR NOT BINDERPP_JNI_INCLUDE_DIR)
    message(STATUS "binderpp.jar is not built: there is no JDK 17 or later")
    return()
endif()

include(Jar.cmake)

add_library(binderpp-jni MODULE jni/Binders.cpp jni/Descriptors.cpp jni/Jvm.cpp jni/Parcels.cpp jni/Process.cpp)
target_include_directories(binderpp-jni SYSTEM PRIVATE
    "${BINDERPP_JNI_INCLUDE_DIR}" "${BINDERPP_JNI_INCLUDE_DIR}/linux")
target_link_libraries(binderpp-jni PRIVATE binderpp::binderpp)
# The jar must work on a machine that has no libfmt.
target_compile_definitions(binderpp-jni PRIVATE FMT_HEADER_ONLY)
target_link_options(binderpp-jni PRIVATE LINKER:--as-needed LINKER:--no-undefined)
set_target_properties(binderpp-jni PROPERTIES
    CXX_VISIBILITY_PRESET hidden SKIP_BUILD_RPATH ON
    LIBRARY_OUTPUT_DIRECTORY "$<1:${CMAKE_CURRENT_BINARY_DIR}/resources/android/os>")
binderpp_own_code(binderpp-jni)

binderpp_jar(binderpp SOURCES src RESOURCES "${CMAKE_CURRENT_BINARY_DIR}/resources" DEPENDS binderpp-jni)

if(BINDERPP_INSTALL)
    install(FILES "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/binderpp.jar" DESTINATION "${CMAKE_INSTALL_DATADIR}/java"
        COMPONENT java)
endif()
