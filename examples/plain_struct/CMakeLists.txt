add_executable(weather_server server.cpp)
target_link_libraries(weather_server PRIVATE binderpp::binderpp)

add_executable(weather_client client.cpp)
target_link_libraries(weather_client PRIVATE binderpp::binderpp)
