# Helpers for the tests and the examples.

find_package(doctest REQUIRED)

add_library(binderpp_doctest_main OBJECT "${PROJECT_SOURCE_DIR}/tests/support/DoctestMain.cpp")
target_link_libraries(binderpp_doctest_main PUBLIC doctest::doctest)
target_compile_definitions(binderpp_doctest_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
binderpp_own_code(binderpp_doctest_main)

string(REGEX MATCH thread under_tsan "${BINDERPP_SANITIZE}")

# The programs that the commands of the tests labelled `sanitize` name: all that a sanitizer's build needs.
add_custom_target(sanitized_tests)

# binderpp_test_program(NAME SOURCE...): a program that links the library and can include "support/...".
function(binderpp_test_program name)
    add_executable(${name} ${ARGN})
    target_link_libraries(${name} PRIVATE binderpp::precompiled)
    target_include_directories(${name} PRIVATE "${PROJECT_SOURCE_DIR}/tests")
    binderpp_own_code(${name})
endfunction()

# binderpp_test(NAME [TIMEOUT seconds] [LABELS label...] COMMAND word...): a test with a time limit.
# A command that cannot run here prints why and exits with 77, which counts as skipped.
# The label `sanitize` runs it under every sanitizer, and `sanitize-memory` under all but ThreadSanitizer.
function(binderpp_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "TIMEOUT" "LABELS;COMMAND")
    if(NOT arg_TIMEOUT)
        set(arg_TIMEOUT 120)
    endif()
    if("sanitize-memory" IN_LIST arg_LABELS AND NOT under_tsan)
        list(APPEND arg_LABELS sanitize)
    endif()
    add_test(NAME ${name} COMMAND ${arg_COMMAND})
    set_tests_properties(${name} PROPERTIES TIMEOUT ${arg_TIMEOUT} LABELS "${arg_LABELS}" SKIP_RETURN_CODE 77)
    if("sanitize" IN_LIST arg_LABELS)
        string(REGEX REPLACE "[^;]*\\$<TARGET_FILE:([^>]+)>[^;]*" "\\1" words "${arg_COMMAND}")
        foreach(word IN LISTS words)
            if(TARGET "${word}")
                add_dependencies(sanitized_tests ${word})
            endif()
        endforeach()
    endif()
endfunction()
