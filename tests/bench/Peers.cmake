# The contestants that need other RPC libraries.

find_package(PkgConfig REQUIRED)
pkg_check_modules(grpc REQUIRED IMPORTED_TARGET grpc++ protobuf)
pkg_check_modules(capnp REQUIRED IMPORTED_TARGET capnp-rpc)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
find_package(iceoryx_posh REQUIRED)
find_program(GRPC_PLUGIN grpc_cpp_plugin REQUIRED)

set(idl "${CMAKE_CURRENT_SOURCE_DIR}/idl")
set(generated "${CMAKE_CURRENT_BINARY_DIR}/generated/peers")
file(MAKE_DIRECTORY "${generated}")

function(add_generated_library name dependency)
    add_library(${name} STATIC ${ARGN})
    target_include_directories(${name} SYSTEM PUBLIC "${generated}")
    target_link_libraries(${name} PUBLIC ${dependency})
endfunction()

set(sources "${generated}/echo.pb.cc" "${generated}/echo.grpc.pb.cc")
add_custom_command(OUTPUT ${sources} DEPENDS "${idl}/echo.proto"
    COMMAND protoc -I "${idl}" "--cpp_out=${generated}" "--grpc_out=${generated}"
            "--plugin=protoc-gen-grpc=${GRPC_PLUGIN}" echo.proto)
add_generated_library(bench_grpc_api PkgConfig::grpc ${sources})

add_custom_command(OUTPUT "${generated}/echo.capnp.c++" DEPENDS "${idl}/echo.capnp"
    COMMAND capnp compile "--src-prefix=${idl}" "-oc++:${generated}" "${idl}/echo.capnp")
add_generated_library(bench_capnp_api PkgConfig::capnp "${generated}/echo.capnp.c++")

add_contestant(grpc bench_grpc_api)
add_contestant(capnp bench_capnp_api)
add_contestant(sdbus PkgConfig::systemd)
add_contestant(iceoryx iceoryx_posh::iceoryx_posh)

# scripts/bench takes the commands for these from compile_commands.json, and times them.
function(add_small_client name source)
    add_executable(small-client-${name} compile/${source})
    target_link_libraries(small-client-${name} PRIVATE ${ARGN})
    binderpp_own_code(small-client-${name})
endfunction()
add_small_client(binderpp binderpp.cpp bench_api)
add_small_client(precompiled binderpp.cpp bench_api binderpp::precompiled)
add_small_client(grpc grpc.cpp bench_grpc_api)
