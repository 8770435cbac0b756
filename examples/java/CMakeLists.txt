# The calculator in Java. docs/java.md has the three commands that build the same in a project of your own.

if(NOT TARGET binderpp-jar OR NOT BINDERPP_ANDROID_AIDL)
    return()
endif()

set(calculator "${CMAKE_CURRENT_SOURCE_DIR}/../calculator")
cmake_path(NORMAL_PATH calculator)
binderpp_jar(calculator SOURCES src AIDL_ROOT "${calculator}/aidl" AIDL "${calculator}/aidl/demo/ICalculator.aidl")
binderpp_java_program(java_calculator_server calculator demo.CalculatorServer)
binderpp_java_program(java_calculator_client calculator demo.CalculatorClient)

set(bin "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
set(check binderctl run -- "${CMAKE_CURRENT_SOURCE_DIR}/../check")
binderpp_test(example.java_client COMMAND ${check}
    $<TARGET_FILE:calculator_server> "${bin}/java_calculator_client" "${CMAKE_CURRENT_SOURCE_DIR}/expected.txt")
binderpp_test(example.java_server COMMAND ${check}
    "${bin}/java_calculator_server" $<TARGET_FILE:calculator_client> "${calculator}/expected.txt")
