# Builds the project's own jars: the product, the examples, the tests and the benchmark.

# The directories that use the function need these two.
set(BINDERPP_JAVA "${Java_JAVA_EXECUTABLE}" CACHE INTERNAL "")

# Android's AIDL compiler, which writes Java stubs.
find_program(BINDERPP_ANDROID_AIDL aidl)

# binderpp_jar(NAME SOURCES folder... [AIDL_ROOT folder AIDL file...] [JARS file...] [RESOURCES folder]
#     [DEPENDS target...])
# Makes bin/NAME.jar, as the target NAME-jar. Every jar but binderpp's own is compiled against that one.
function(binderpp_jar name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "AIDL_ROOT;RESOURCES" "SOURCES;AIDL;JARS;DEPENDS")
    find_package(Java 17 QUIET REQUIRED COMPONENTS Development)
    set(jar "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${name}.jar")
    set(classes "${CMAKE_CURRENT_BINARY_DIR}/${name}-classes")
    set(stubs "${CMAKE_CURRENT_BINARY_DIR}/${name}-stubs")
    list(TRANSFORM arg_SOURCES APPEND "/*.java")
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${arg_SOURCES})

    # A JVM that runs for two seconds is done sooner without its optimising compiler.
    set(quick -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC)
    set(options --release 17 -encoding UTF-8 -Xlint:all -d "${classes}")
    if(BINDERPP_WERROR)
        list(APPEND options -Werror)
    endif()
    if(NOT name STREQUAL "binderpp")
        list(APPEND arg_JARS "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/binderpp.jar")
        list(APPEND arg_DEPENDS binderpp-jar ${arg_JARS})
        list(JOIN arg_JARS ":" class_path)
        list(APPEND options -cp "${class_path}")
    endif()
    set(generate)
    if(arg_AIDL)
        set(generate COMMAND "${BINDERPP_ANDROID_AIDL}" --lang=java "-I${arg_AIDL_ROOT}" -o "${stubs}" ${arg_AIDL})
        list(APPEND options -sourcepath "${stubs}" -implicit:class)
    endif()
    set(resources)
    if(arg_RESOURCES)
        set(resources -C "${arg_RESOURCES}" .)
    endif()

    add_custom_command(OUTPUT "${jar}"
        COMMAND "${CMAKE_COMMAND}" -E rm -rf "${classes}" "${stubs}"
        ${generate}
        COMMAND "${Java_JAVAC_EXECUTABLE}" ${quick} ${options} ${sources}
        COMMAND "${Java_JAR_EXECUTABLE}" ${quick} --create --file "${jar}" -C "${classes}" . ${resources}
        DEPENDS ${sources} ${arg_AIDL} ${arg_DEPENDS}
        WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
        COMMENT "Building ${name}.jar"
        VERBATIM)
    add_custom_target(${name}-jar ALL DEPENDS "${jar}")
endfunction()

# binderpp_java_program(NAME JAR CLASS): makes bin/NAME, a script that runs CLASS of bin/JAR.jar.
function(binderpp_java_program name jar class)
    set(bin "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
    file(GENERATE OUTPUT "${bin}/${name}"
        CONTENT "#!/bin/sh\nexec '${BINDERPP_JAVA}' -cp '${bin}/${jar}.jar:${bin}/binderpp.jar' ${class} \"$@\"\n"
        FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
endfunction()
