# The driver's tests. All but the checks of its source run in guests of scripts/vm.

add_library(driver_stage STATIC Endpoint.cpp Stage.cpp)
binderpp_own_code(driver_stage)

function(driver_program name)
    add_executable(${name} ${ARGN})
    target_link_libraries(${name} PRIVATE driver_stage)
    binderpp_own_code(${name})
endfunction()

driver_program(driver-tests
    AreaTest.cpp CallTest.cpp ContainmentTest.cpp ErrorTest.cpp ObjectTableTest.cpp ReferenceTest.cpp)
target_link_libraries(driver-tests PRIVATE binderpp_doctest_main)
driver_program(driver-fuzz Fuzz.cpp)
driver_program(driver-races Races.cpp)
driver_program(driver-faults Faults.cpp)
driver_program(driver-bench Bench.cpp)

set(bin "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
find_program(BINDERPP_CXX32 i686-linux-gnu-g++)
if(BINDERPP_CXX32)
    add_custom_command(OUTPUT "${bin}/driver-caller32"
        COMMAND "${BINDERPP_CXX32}" -std=c++20 -static -o "${bin}/driver-caller32" Caller32.cpp Endpoint.cpp Stage.cpp
        DEPENDS Caller32.cpp Endpoint.cpp Endpoint.h Stage.cpp Stage.h
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" VERBATIM)
    add_custom_target(driver_caller32 DEPENDS "${bin}/driver-caller32")
    add_dependencies(driver-tests driver_caller32)
endif()

set(vm "${PROJECT_SOURCE_DIR}/scripts/vm")

# The first run also fetches the kernels and builds the driver, hence the time limit.
function(guest_test name)
    binderpp_test(kernel.${name} TIMEOUT 1200 LABELS guest COMMAND ${ARGN})
endfunction()

set(here "${CMAKE_CURRENT_SOURCE_DIR}")
foreach(kernel 6.1 6.12)
    set(ioctl_tests --kernel ${kernel} --with "${bin}/driver-caller32" -- "${bin}/driver-tests")
    guest_test(ioctls.binderpp.${kernel} "${vm}" ${ioctl_tests})
    guest_test(ioctls.upstream.${kernel} "${vm}" --driver upstream ${ioctl_tests} --test-suite-exclude=containment)
    foreach(driver binderpp upstream)
        guest_test(conformance.${driver}.${kernel}
            "${here}/run-suite.sh" "${bin}/conformance" --kernel ${kernel} --driver ${driver})
    endforeach()
    guest_test(symbols.${kernel} "${here}/check-source.sh" symbols ${kernel})
endforeach()

guest_test(warnings "${here}/check-source.sh" warnings 6.12)
guest_test(checkpatch "${here}/check-source.sh" checkpatch)
guest_test(module "${vm}" --with "${bin}/driver-tests" -- "${here}/module.sh")
guest_test(stress "${vm}" --with "${bin}/driver-fuzz" --with "${bin}/driver-races"
    -- sh -c "driver-fuzz 1 3 && driver-races 3")
guest_test(vm "${here}/vm.sh")
