# It needs an aidlgen that was built with libclang.
if(NOT TARGET aidlgen-from-cpp)
    return()
endif()

# EMIT_AIDL also writes generated/thermostat_api/home/*.aidl, for peers in Java or on Android.
binderpp_add_interface(thermostat_api HEADERS IThermostat.h EMIT_AIDL)
add_executable(thermostat thermostat.cpp)
target_link_libraries(thermostat PRIVATE thermostat_api)

target_link_libraries(thermostat PRIVATE binderpp::precompiled)
binderpp_own_code(thermostat)
binderpp_test(example.from_cpp
    COMMAND binderctl run -- sh -c "\"$0\" serve & \"$0\" && wait $!" "$<TARGET_FILE:thermostat>")
set_tests_properties(example.from_cpp PROPERTIES PASS_REGULAR_EXPRESSION "^asked for 90 degrees, got 28\nsauna is set to 28\n$")
