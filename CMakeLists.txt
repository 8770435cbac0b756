cmake_minimum_required(VERSION 3.25)
project(binderpp VERSION 0.1.0 DESCRIPTION "Android's Binder for any Linux machine" LANGUAGES CXX)

include(CMakeDependentOption)
include(GNUInstallDirs)

# As a subproject, binderpp ignores its parent's BUILD_TESTING and builds the product alone.
if(PROJECT_IS_TOP_LEVEL)
    option(BUILD_TESTING "Build the tests and the examples" ON)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
    endif()
endif()
option(BINDERPP_INSTALL "Generate install rules" ${PROJECT_IS_TOP_LEVEL})
option(BINDERPP_WERROR "Treat warnings in binderpp's own code as errors" OFF)
set(BINDERPP_SANITIZE "" CACHE STRING "Sanitizers for binderpp's own programs, as given to -fsanitize=")

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

include(cmake/OwnCode.cmake)
include(cmake/Library.cmake)
include(cmake/binderppAidl.cmake)

foreach(part aidlgen servicemanager kernel java)
    if(EXISTS "${PROJECT_SOURCE_DIR}/${part}/CMakeLists.txt")
        add_subdirectory(${part})
    endif()
endforeach()

if(BINDERPP_INSTALL)
    include(cmake/Install.cmake)
endif()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
    enable_testing()
    include(cmake/Testing.cmake)
    if(EXISTS "${PROJECT_SOURCE_DIR}/examples/CMakeLists.txt")
        add_subdirectory(examples)
    endif()
    add_subdirectory(tests)
endif()
