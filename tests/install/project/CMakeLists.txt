# A user's project, which the tests copy out of the checkout. ROUTE says how it gets binderpp.
cmake_minimum_required(VERSION 3.25)
project(calculator CXX)

if(ROUTE STREQUAL "FetchContent")
    include(FetchContent)
    FetchContent_Declare(binderpp GIT_REPOSITORY "${BINDERPP_SOURCE}" GIT_TAG main)
    FetchContent_MakeAvailable(binderpp)
elseif(ROUTE STREQUAL "add_subdirectory")
    add_subdirectory("${BINDERPP_SOURCE}" binderpp)
else()
    find_package(binderpp REQUIRED)
endif()

binderpp_add_aidl(calculator_api ROOT aidl FILES aidl/demo/ICalculator.aidl)

add_executable(server server.cpp)
target_link_libraries(server PRIVATE calculator_api)

add_executable(client client.cpp)
target_link_libraries(client PRIVATE calculator_api binderpp::precompiled)
