binderpp_add_aidl(calculator_api ROOT aidl FILES aidl/demo/ICalculator.aidl)

add_executable(calculator_server server.cpp)
target_link_libraries(calculator_server PRIVATE calculator_api)

add_executable(calculator_client client.cpp)
target_link_libraries(calculator_client PRIVATE calculator_api)
