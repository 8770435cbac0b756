add_executable(power_server server.cpp)
target_link_libraries(power_server PRIVATE binderpp::binderpp)

add_executable(power_client client.cpp)
target_link_libraries(power_client PRIVATE binderpp::binderpp)
