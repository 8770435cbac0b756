# What scripts/demo builds: the calculator, with binderpp as a subproject, which leaves out the tests.
cmake_minimum_required(VERSION 3.25)
project(demo LANGUAGES CXX)

add_subdirectory(../../.. binderpp EXCLUDE_FROM_ALL)

# Only the example is optimised. The tools build much sooner without, and are not what is timed.
add_compile_options(-O2)
add_subdirectory(../../../examples/calculator calculator)
