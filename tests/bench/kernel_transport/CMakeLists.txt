binderpp_test_program(kernel-transport-bench KernelTransportBench.cpp)
target_link_libraries(kernel-transport-bench PRIVATE binderpp_test_support)
target_compile_options(kernel-transport-bench PRIVATE -O2)
