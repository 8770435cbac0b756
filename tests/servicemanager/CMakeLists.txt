set(bin "$<TARGET_FILE_DIR:binderctl>")
set(here "${CMAKE_CURRENT_SOURCE_DIR}")

binderpp_add_aidl(zoo_api ROOT aidl FILES aidl/zoo/IZoo.aidl)
binderpp_test_program(zoo_service ZooService.cpp)
target_link_libraries(zoo_service PRIVATE zoo_api)
add_dependencies(sanitized_tests zoo_service)

binderpp_test(binderctl.call LABELS sanitize-memory TIMEOUT 300 COMMAND binderctl run -- "${here}/call.sh" "${bin}")
binderpp_test(binderctl.look LABELS sanitize TIMEOUT 300 COMMAND binderctl run -- "${here}/look.sh" "${bin}")
binderpp_test(binderctl.system TIMEOUT 300 COMMAND "${here}/system.sh" "${bin}")
binderpp_test(servicemanager.units COMMAND "${here}/units.sh" "${bin}")

binderpp_test_program(manager_tests Dialects.cpp Policy.cpp Registry.cpp Scene.cpp)
target_link_libraries(manager_tests PRIVATE binderpp_doctest_main binderpp_test_support)
add_dependencies(manager_tests binderpp-servicemanager)

binderpp_test(servicemanager.registry LABELS sanitize TIMEOUT 600 COMMAND manager_tests --test-suite=registry)
binderpp_test(servicemanager.dialects TIMEOUT 300 COMMAND manager_tests --test-suite=dialects)
binderpp_test(servicemanager.users TIMEOUT 300 COMMAND "${here}/as-root" $<TARGET_FILE:manager_tests> --test-suite=users)
binderpp_test(servicemanager.on_driver LABELS guest TIMEOUT 900 COMMAND "${PROJECT_SOURCE_DIR}/scripts/vm"
    --with $<TARGET_FILE:binderpp-servicemanager> -- $<TARGET_FILE:manager_tests>)

binderpp_test_program(bench_lookup LookUpBench.cpp)
binderpp_test(servicemanager.ten_thousand TIMEOUT 300 COMMAND binderctl run -- $<TARGET_FILE:bench_lookup>)
