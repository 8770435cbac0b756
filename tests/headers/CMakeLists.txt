binderpp_test(headers.floors
    COMMAND "${CMAKE_COMMAND}" "-DINCLUDE_DIR=${PROJECT_SOURCE_DIR}/include" -P "${CMAKE_CURRENT_SOURCE_DIR}/Floors.cmake")

set(alone "${CMAKE_CURRENT_SOURCE_DIR}/alone")
binderpp_test(headers.alone.gcc TIMEOUT 900 LABELS slow COMMAND "${alone}" g++ -std=c++20)
binderpp_test(headers.alone.clang TIMEOUT 900 LABELS slow
    COMMAND "${alone}" clang++-19 -std=c++23 -stdlib=libc++ -fno-exceptions -fno-rtti)
