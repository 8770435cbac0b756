find_package(CLI11 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
if(NOT TARGET tomlplusplus::tomlplusplus)
    find_package(tomlplusplus 3 REQUIRED)
endif()

binderpp_add_aidl(servicemanager_aidl ROOT aidl FILES
    aidl/android/os/ConnectionInfo.aidl
    aidl/android/os/IClientCallback.aidl
    aidl/android/os/IServiceCallback.aidl
    aidl/android/os/IServiceManager.aidl
    aidl/android/os/Service.aidl
    aidl/android/os/ServiceDebugInfo.aidl
    aidl/android/os/ServiceWithMetadata.aidl
    aidl/binderpp/registry/IEvents.aidl
    aidl/binderpp/registry/IWatcher.aidl)

add_executable(binderpp-servicemanager
    daemon/Caller.cpp
    daemon/Listeners.cpp
    daemon/Policy.cpp
    daemon/PolicyFile.cpp
    daemon/Registry.cpp
    daemon/RegistryClients.cpp
    daemon/ServiceManager.cpp
    daemon/main.cpp)
target_link_libraries(binderpp-servicemanager PRIVATE tomlplusplus::tomlplusplus)

add_executable(binderctl
    binderctl/Call.cpp
    binderctl/Decode.cpp
    binderctl/Doctor.cpp
    binderctl/Dump.cpp
    binderctl/Encode.cpp
    binderctl/Output.cpp
    binderctl/Run.cpp
    binderctl/Services.cpp
    binderctl/main.cpp)
target_link_libraries(binderctl PRIVATE aidlgen_frontend nlohmann_json::nlohmann_json)
add_dependencies(binderctl binderpp-servicemanager)  # `binderctl run` starts it.

foreach(program binderpp-servicemanager binderctl)
    target_include_directories(${program} PRIVATE .)
    target_link_libraries(${program} PRIVATE servicemanager_aidl binderpp::precompiled CLI11::CLI11)
    binderpp_own_code(${program})
endforeach()

if(BINDERPP_INSTALL)
    install(TARGETS binderpp-servicemanager binderctl COMPONENT tools)
    install(FILES binderctl/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME binderctl COMPONENT tools)
    install(FILES policy.example.toml DESTINATION ${CMAKE_INSTALL_DATADIR}/binderpp COMPONENT tools)

    # A unit needs the program's full path, and `cmake --install --prefix` settles that only when it runs.
    foreach(scope system user)
        set(unit "${CMAKE_CURRENT_BINARY_DIR}/systemd/${scope}/binderpp-servicemanager.service")
        install(CODE "
            get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}\" ABSOLUTE)
            get_filename_component(BINDIR \"${CMAKE_INSTALL_BINDIR}\" ABSOLUTE BASE_DIR \"\${prefix}/\")
            configure_file(\"${CMAKE_CURRENT_SOURCE_DIR}/systemd/${scope}.service.in\" \"${unit}\" @ONLY)"
            COMPONENT tools)
        install(FILES "${unit}" DESTINATION lib/systemd/${scope} COMPONENT tools)
    endforeach()
endif()
