# libFuzzer targets. Each runs for seconds as a test. For longer: BUILD/bin/parcel_fuzzer -max_total_time=600

# They bring their own compiler and sanitizers, so one native build of them is enough.
if(BINDERPP_SANITIZE OR CMAKE_CROSSCOMPILING)
    return()
endif()

find_program(BINDERPP_FUZZ_COMPILER clang++-19 DOC "The Clang that builds the fuzzers")

# binderpp_fuzzer(NAME SOURCE [LIBRARY...]): the libraries are header-only.
function(binderpp_fuzzer name source)
    if(NOT BINDERPP_FUZZ_COMPILER)
        binderpp_test(${name} COMMAND sh -c "echo 'skipped: libFuzzer needs clang++-19' && exit 77")
        return()
    endif()

    # Never built: it works out the include path, and gives clang-tidy a command for the file.
    add_library(${name}_flags OBJECT EXCLUDE_FROM_ALL ${source})
    target_link_libraries(${name}_flags PRIVATE binderpp::binderpp ${ARGN})
    target_include_directories(${name}_flags PRIVATE "${PROJECT_SOURCE_DIR}/tests")
    binderpp_own_code(${name}_flags)

    set(program "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${name}")
    set(depfile "${CMAKE_CURRENT_BINARY_DIR}/${name}.d")
    add_custom_command(OUTPUT "${program}"
        COMMAND "${BINDERPP_FUZZ_COMPILER}" -std=c++20 -O1 -gline-tables-only -fsanitize=fuzzer,address,undefined
            -fno-sanitize-recover=all "-I$<JOIN:$<TARGET_PROPERTY:${name}_flags,INCLUDE_DIRECTORIES>,;-I>"
            -MD -MF "${depfile}" -o "${program}" "${CMAKE_CURRENT_SOURCE_DIR}/${source}" $<TARGET_FILE:fmt::fmt>
        DEPENDS ${source} ${ARGN}
        DEPFILE "${depfile}"
        COMMENT "Building ${name} with libFuzzer"
        COMMAND_EXPAND_LISTS VERBATIM)
    add_custom_target(${name} ALL DEPENDS "${program}")
    binderpp_test(${name} COMMAND "${program}" -seed=1 -max_total_time=5 -malloc_limit_mb=8 -print_funcs=0)
endfunction()

binderpp_add_aidl(fuzzed_api ROOT aidl FILES aidl/fuzz/IEverything.aidl)
binderpp_fuzzer(parcel_fuzzer ParcelFuzzer.cpp)
binderpp_fuzzer(stub_fuzzer StubFuzzer.cpp fuzzed_api)
binderpp_fuzzer(link_fuzzer LinkFuzzer.cpp)
