# The direct transport from the inside: its parts, and what it does with a peer that breaks the rules.
binderpp_test_program(direct_test Victim.cpp MisbehavingPeerTest.cpp DirectoryTest.cpp SpinnerTest.cpp)
target_link_libraries(direct_test PRIVATE binderpp_test_support doctest::doctest)
binderpp_test(direct TIMEOUT 600 LABELS sanitize COMMAND direct_test)
