# Java and C++ call each other: through stubs from Android's compiler on one side, and from aidlgen on the other.

if(BINDERPP_SANITIZE)
    return()
endif()
find_file(BINDERPP_JUNIT junit4.jar PATHS /usr/share/java)
if(NOT TARGET binderpp-jar OR NOT BINDERPP_ANDROID_AIDL OR NOT BINDERPP_JUNIT)
    binderpp_test(java COMMAND sh -c "echo 'These tests need the packages in scripts/packages/java.' && exit 77")
    return()
endif()

set(aidl IPartner IPeer ITypes Point Record)
list(TRANSFORM aidl REPLACE ".+" "aidl/javatest/\\0.aidl")

binderpp_add_aidl(java_test_api ROOT aidl FILES ${aidl})
binderpp_test_program(java-test-peer Peer.cpp Types.cpp)
target_link_libraries(java-test-peer PRIVATE java_test_api)

binderpp_jar(java-tests SOURCES src AIDL_ROOT aidl AIDL ${aidl} JARS "${BINDERPP_JUNIT}")
add_dependencies(java-tests-jar java-test-peer binderpp-servicemanager)

set(bin "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
file(GLOB subjects CONFIGURE_DEPENDS src/javatest/*Test.java)
list(TRANSFORM subjects REPLACE ".*/(.+)Test.java" "\\1")
foreach(subject IN LISTS subjects)
    binderpp_test(java.${subject} TIMEOUT 300 COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run" "${BINDERPP_JAVA}"
        "${bin}/java-tests.jar:${bin}/binderpp.jar:${BINDERPP_JUNIT}" "${bin}" javatest.${subject}Test)
endforeach()
