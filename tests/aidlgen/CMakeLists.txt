set(here "${CMAKE_CURRENT_SOURCE_DIR}")
set(aidlgen "$<TARGET_FILE:aidlgen>")
set(library_includes "$<TARGET_PROPERTY:binderpp,INTERFACE_INCLUDE_DIRECTORIES>")
set(library_flags "-I$<JOIN:${library_includes},$<SEMICOLON>-I>")

# The compiler by itself.
add_executable(aidlgen_test ApiTest.cpp ErrorsTest.cpp LanguageTest.cpp)
target_link_libraries(aidlgen_test PRIVATE aidlgen_backend binderpp_doctest_main)
binderpp_own_code(aidlgen_test)
binderpp_test(aidlgen.language LABELS sanitize-memory COMMAND aidlgen_test)
binderpp_test(aidlgen.program COMMAND "${here}/program.sh" "${aidlgen}")
binderpp_test(aidlgen.cmake COMMAND "${here}/cmake.sh" "${aidlgen}" "${PROJECT_SOURCE_DIR}/cmake/binderppAidl.cmake")
binderpp_test(aidlgen.fuzz TIMEOUT 600 COMMAND "${here}/fuzz.sh" -runs=3000 -seed=1)

# What it generates.
file(GLOB_RECURSE samples CONFIGURE_DEPENDS aidl/t/*.aidl aidl/awkward/*.aidl)
binderpp_add_aidl(aidlgen_samples ROOT aidl FILES ${samples} MAP_TYPE android.os.Bundle=mine::Extras:HandWritten.h)
target_include_directories(aidlgen_samples INTERFACE "${here}")
binderpp_add_aidl(aidlgen_older ROOT aidl FILES aidl/older/IStore.aidl VERSION 1 HASH abc SKIP_UNMAPPED OPTIONS -w)
binderpp_add_aidl(aidlgen_newer ROOT aidl FILES aidl/newer/IStore.aidl VERSION 2 NO_DESCRIBE)

binderpp_test_program(aidlgen_generated_test RoundTripTest.cpp ValuesTest.cpp)
target_link_libraries(aidlgen_generated_test PRIVATE
    aidlgen_samples aidlgen_older aidlgen_newer aidlgen_frontend binderpp_doctest_main binderpp_test_support)
add_dependencies(aidlgen_generated_test binderctl)
binderpp_test(aidlgen.generated LABELS sanitize-memory COMMAND aidlgen_generated_test)

foreach(compiler g++ clang++-19)
    binderpp_test(aidlgen.headers.${compiler} TIMEOUT 300 COMMAND "${here}/headers.sh" ${compiler}
        "${CMAKE_CURRENT_BINARY_DIR}/generated/aidlgen_samples" "-I${here}" "${library_flags}" COMMAND_EXPAND_LISTS)
endforeach()

# C++ as the interface language.
if(NOT TARGET aidlgen-from-cpp)
    binderpp_test(aidlgen.from_cpp COMMAND sh -c "echo skipped: libclang was not found && exit 77")
    return()
endif()
binderpp_test(aidlgen.from_cpp.errors TIMEOUT 300
    COMMAND "${here}/fromcpp/errors.sh" "${aidlgen}" "${library_flags}" COMMAND_EXPAND_LISTS)

set(emitted shop/IShelf.aidl shop/IReader.aidl shop/Book.aidl shop/Cover.aidl)
binderpp_add_interface(shelf_cpp HEADERS fromcpp/IShelf.h EMIT_AIDL ${emitted})
set(emitted_root "${CMAKE_CURRENT_BINARY_DIR}/generated/shelf_cpp")
list(TRANSFORM emitted PREPEND "${emitted_root}/")
binderpp_add_aidl(shelf_aidl ROOT "${emitted_root}" FILES ${emitted})
target_compile_definitions(shelf_cpp INTERFACE SHELF_HEADER="IShelf.binder.h")
target_compile_definitions(shelf_aidl INTERFACE SHELF_HEADER="shop/IShelf.h")
add_dependencies(shelf_aidl_generate shelf_cpp)
foreach(side cpp aidl)
    binderpp_test_program(shelf_${side}_peer fromcpp/Peer.cpp)
    target_link_libraries(shelf_${side}_peer PRIVATE shelf_${side} binderpp_test_support)
    add_dependencies(shelf_${side}_peer binderctl)
endforeach()
binderpp_test(aidlgen.from_cpp.calls_aidl COMMAND shelf_cpp_peer "$<TARGET_FILE:shelf_aidl_peer>")
binderpp_test(aidlgen.from_cpp.serves_aidl COMMAND shelf_aidl_peer "$<TARGET_FILE:shelf_cpp_peer>")
