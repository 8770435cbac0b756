# scripts/bench builds and runs these. The tests only check that they work, and judge no time.

option(BINDERPP_BENCH_PEERS "Also build the benchmark's gRPC, Cap'n Proto, sd-bus and iceoryx contestants" OFF)

find_package(CLI11 REQUIRED)
add_library(bench_harness OBJECT Harness.cpp)
target_include_directories(bench_harness PUBLIC .)
target_link_libraries(bench_harness PRIVATE CLI11::CLI11)
binderpp_own_code(bench_harness)
add_custom_target(benchmarks)

function(add_contestant name)
    binderpp_test_program(bench-${name} contestants/${name}.cpp)
    target_link_libraries(bench-${name} PRIVATE bench_harness ${ARGN})
    add_dependencies(benchmarks bench-${name})
endfunction()

binderpp_add_aidl(bench_api ROOT idl FILES idl/bench/IEcho.aidl)
add_contestant(binderpp bench_api)
add_contestant(socket)
add_contestant(memory)
binderpp_test_program(bench-marshalling Marshalling.cpp)
binderpp_test_program(bench-kernel-transport KernelTransport.cpp)
target_link_libraries(bench-kernel-transport PRIVATE binderpp_test_support)
add_dependencies(benchmarks bench-marshalling bench-kernel-transport driver-bench)

foreach(operation echo oneway object descriptor)
    binderpp_test(bench.${operation} COMMAND bench-binderpp --operation ${operation} --milliseconds 20)
endforeach()

if(BINDERPP_BENCH_PEERS)
    include(Peers.cmake)
endif()

add_subdirectory(java)
