# What a program may rely on, on whichever transport BINDERPP_CONTEXT names.

# Peers, errands and the runner. The fault tests use them too.
add_library(binderpp_harness STATIC harness/IPeer.cpp harness/Main.cpp harness/Peer.cpp harness/Runner.cpp)
# One defines doctest, and the other a `main` that a program may replace.
set_source_files_properties(harness/Runner.cpp harness/Main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(binderpp_harness PUBLIC binderpp::precompiled binderpp_test_support doctest::doctest)
target_compile_definitions(binderpp_harness PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
binderpp_own_code(binderpp_harness)
add_dependencies(binderpp_harness binderpp-servicemanager binderctl)

add_library(conformance_plugin MODULE Plugin.cpp)
target_link_libraries(conformance_plugin PRIVATE binderpp::precompiled)
set_target_properties(conformance_plugin PROPERTIES
    PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}"
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
binderpp_own_code(conformance_plugin)

binderpp_test_program(conformance Calls.cpp Limits.cpp Processes.cpp References.cpp Scheduling.cpp Threads.cpp)
target_link_libraries(conformance PRIVATE binderpp_harness ${CMAKE_DL_LIBS})
add_dependencies(conformance conformance_plugin)

binderpp_test(conformance TIMEOUT 600 LABELS sanitize COMMAND binderctl run -- $<TARGET_FILE:conformance>)
