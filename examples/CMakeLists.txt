# Each folder is written as a user's project would be, less the lines `project` and `find_package(binderpp REQUIRED)`.

# example(FOLDER SERVER CLIENT): a test that runs both, and compares what the client prints with FOLDER/expected.txt.
function(example folder server client)
    add_subdirectory(${folder})
    foreach(program ${server} ${client})
        target_link_libraries(${program} PRIVATE binderpp::precompiled)
        binderpp_own_code(${program})
    endforeach()
    binderpp_test(example.${folder} COMMAND binderctl run -- "${CMAKE_CURRENT_SOURCE_DIR}/check"
        $<TARGET_FILE:${server}> $<TARGET_FILE:${client}> "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/expected.txt")
endfunction()

example(calculator calculator_server calculator_client)
example(listener countdown_server countdown_client)
example(plain_struct weather_server weather_client)
example(power_manager power_server power_client)

add_subdirectory(from_cpp)
add_subdirectory(java)
