binderpp_add_aidl(countdown_api ROOT aidl FILES aidl/demo/ICountdown.aidl aidl/demo/ICountdownListener.aidl)

add_executable(countdown_server server.cpp)
target_link_libraries(countdown_server PRIVATE countdown_api)

add_executable(countdown_client client.cpp)
target_link_libraries(countdown_client PRIVATE countdown_api)
