binderpp_test_program(fault_tests Counting.cpp Main.cpp Scarcity.cpp)
target_link_libraries(fault_tests PRIVATE binderpp_harness)
binderpp_test(faults TIMEOUT 600 LABELS sanitize COMMAND fault_tests)

binderpp_test_program(kill_storm KillStorm.cpp)
target_link_libraries(kill_storm PRIVATE binderpp_harness)
# A sanitizer makes each new process slow to start.
set(kills 1000)
if(BINDERPP_SANITIZE)
    set(kills 200)
endif()
binderpp_test(kill_storm TIMEOUT 900 LABELS sanitize COMMAND kill_storm --kills ${kills})
