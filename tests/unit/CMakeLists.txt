binderpp_test_program(unit_tests Basics.cpp LocalObjects.cpp Marshalling.cpp WireFormat.cpp)
target_link_libraries(unit_tests PRIVATE binderpp_doctest_main binderpp_test_allocations binderpp_test_support)
binderpp_test(unit LABELS sanitize COMMAND unit_tests)

# What follows gains nothing from a sanitizer.
if(BINDERPP_SANITIZE)
    return()
endif()

binderpp_test(must_not_compile COMMAND
    "${CMAKE_CURRENT_SOURCE_DIR}/compile/check-mistakes" "${CMAKE_CURRENT_SOURCE_DIR}/compile/Mistakes.cpp.in"
    "${CMAKE_CXX_COMPILER}" -std=c++20 "-I${PROJECT_SOURCE_DIR}/include"
    "-idirafter$<TARGET_PROPERTY:Boost::headers,INTERFACE_INCLUDE_DIRECTORIES>")

binderpp_test_program(steady_calls SteadyCalls.cpp)
target_link_libraries(steady_calls PRIVATE binderpp_harness binderpp_test_allocations)
binderpp_test(steady_calls COMMAND binderctl run -- $<TARGET_FILE:steady_calls>)

foreach(part WithExceptions WithoutExceptions)
    add_library(mixed_${part} OBJECT mixed/${part}.cpp)
    target_link_libraries(mixed_${part} PRIVATE binderpp::binderpp binderpp_test_support)
    binderpp_own_code(mixed_${part})
endforeach()
target_compile_options(mixed_WithoutExceptions PRIVATE -fno-exceptions -fno-rtti)

function(mixed_program name first second)
    add_executable(${name} $<TARGET_OBJECTS:mixed_${first}> $<TARGET_OBJECTS:mixed_${second}>)
    target_link_libraries(${name} PRIVATE binderpp::binderpp binderpp_test_support)
    binderpp_test(${name} COMMAND ${name})
endfunction()
mixed_program(exceptions_linked_first WithExceptions WithoutExceptions)
mixed_program(exceptions_linked_last WithoutExceptions WithExceptions)
