# Processes, temporary contexts and counts of resources. It uses neither the library nor doctest.
add_library(binderpp_test_support STATIC Child.cpp TempContext.cpp Usage.cpp)
target_include_directories(binderpp_test_support PUBLIC "${PROJECT_SOURCE_DIR}/tests")
binderpp_own_code(binderpp_test_support)
target_compile_definitions(binderpp_test_support PRIVATE UNDER_TSAN=$<IF:$<BOOL:${under_tsan}>,true,false>)

# Counts heap allocations in the program that links it.
add_library(binderpp_test_allocations STATIC Allocations.cpp)
target_include_directories(binderpp_test_allocations PUBLIC "${PROJECT_SOURCE_DIR}/tests")
binderpp_own_code(binderpp_test_allocations)
if(BINDERPP_SANITIZE MATCHES "address|thread")
    target_compile_definitions(binderpp_test_allocations PRIVATE SANITIZER_OWNS_HEAP)
endif()
