# binderpp_add_aidl and binderpp_add_interface: targets whose headers aidlgen writes. docs/aidl.md has the options.
include_guard(GLOBAL)

set(BINDERPP_AIDLGEN "" CACHE FILEPATH "An aidlgen that runs on the build machine, for cross-compiling")

# Sets VARIABLE to the command that runs aidlgen.
function(_binderpp_aidlgen variable)
    if(BINDERPP_AIDLGEN)
        set(${variable} "${BINDERPP_AIDLGEN}" PARENT_SCOPE)
    elseif(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
        message(FATAL_ERROR "When cross-compiling, set BINDERPP_AIDLGEN to an aidlgen that runs on this machine")
    else()
        set(${variable} binderpp::aidlgen PARENT_SCOPE)
    endif()
endfunction()

# Runs aidlgen with ARGUMENTS before TARGET and its users compile, and again whenever a file that it read changes.
# STEP is the name of the custom target that does so.
function(_binderpp_generate target step directory)
    cmake_parse_arguments(PARSE_ARGV 3 arg "" "" "OUTPUTS;INPUTS;ARGUMENTS")
    _binderpp_aidlgen(aidlgen)
    set(record "${CMAKE_CURRENT_BINARY_DIR}/generated/${step}")
    # aidlgen leaves an unchanged header alone, so that its users are not compiled again. A stamp records the run.
    add_custom_command(
        OUTPUT "${record}.stamp"
        BYPRODUCTS ${arg_OUTPUTS}
        COMMAND "${aidlgen}" -o "${directory}" -d "${record}.d" --dep-target "${record}.stamp" --ninja
            ${arg_ARGUMENTS}
        COMMAND "${CMAKE_COMMAND}" -E touch "${record}.stamp"
        DEPENDS ${arg_INPUTS} "${aidlgen}"
        DEPFILE "${record}.d"
        COMMENT "Generating the headers of ${target}"
        COMMAND_EXPAND_LISTS VERBATIM)
    add_custom_target(${step} DEPENDS "${record}.stamp")
    add_dependencies(${target} ${step})
    file(MAKE_DIRECTORY "${directory}")
endfunction()

# binderpp_add_aidl(TARGET ROOT dir FILES file... [DEPENDS target...] [IMPORTS dir...] [MAP_TYPE a.b.C=ns::C:header.h...]
#                   [SKIP_UNMAPPED] [NO_DESCRIBE] [VERSION n] [HASH hash] [OPTIONS flag...])
#
# An interface library that brings the generated headers and binderpp::binderpp.
function(binderpp_add_aidl target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "SKIP_UNMAPPED;NO_DESCRIBE" "ROOT;VERSION;HASH"
        "FILES;DEPENDS;IMPORTS;MAP_TYPE;OPTIONS")
    if(DEFINED arg_UNPARSED_ARGUMENTS OR NOT DEFINED arg_ROOT OR NOT DEFINED arg_FILES)
        message(FATAL_ERROR "Usage: binderpp_add_aidl(${target} ROOT dir FILES dir/package/Name.aidl...)")
    endif()
    set(directory "${CMAKE_CURRENT_BINARY_DIR}/generated/${target}")
    get_filename_component(root "${arg_ROOT}" ABSOLUTE)

    set(inputs "")
    set(headers "")
    foreach(file IN LISTS arg_FILES)
        get_filename_component(file "${file}" ABSOLUTE)
        file(RELATIVE_PATH relative "${root}" "${file}")
        if(relative MATCHES "^\\.\\./" OR NOT relative MATCHES "^(.+)\\.aidl$")
            message(FATAL_ERROR "binderpp_add_aidl(${target}): ${file} is not an .aidl file under ROOT, ${root}")
        endif()
        list(APPEND inputs "${file}")
        list(APPEND headers "${directory}/${CMAKE_MATCH_1}.h")
    endforeach()

    # Whoever imports these types must find and map them as this target does.
    set(lookup "-I${root}")
    foreach(import IN LISTS arg_IMPORTS)
        get_filename_component(import "${import}" ABSOLUTE)
        list(APPEND lookup "-I${import}")
    endforeach()
    foreach(mapping IN LISTS arg_MAP_TYPE)
        list(APPEND lookup "--map-type=${mapping}")
    endforeach()
    if(arg_SKIP_UNMAPPED)
        list(APPEND lookup --skip-unmapped)
    endif()
    foreach(dependency IN LISTS arg_DEPENDS)
        get_target_property(inherited ${dependency} BINDERPP_AIDL_LOOKUP)
        if(inherited)
            list(APPEND lookup ${inherited})
        endif()
    endforeach()
    list(REMOVE_DUPLICATES lookup)

    if(arg_NO_DESCRIBE)
        list(APPEND arg_OPTIONS --no-describe)
    endif()
    if(DEFINED arg_VERSION)
        list(APPEND arg_OPTIONS "--version=${arg_VERSION}")
    endif()
    if(DEFINED arg_HASH)
        list(APPEND arg_OPTIONS "--hash=${arg_HASH}")
    endif()

    add_library(${target} INTERFACE)
    set_target_properties(${target} PROPERTIES BINDERPP_AIDL_LOOKUP "${lookup}")
    target_include_directories(${target} INTERFACE "$<BUILD_INTERFACE:${directory}>")
    target_link_libraries(${target} INTERFACE binderpp::binderpp ${arg_DEPENDS})
    if(arg_DEPENDS)
        add_dependencies(${target} ${arg_DEPENDS})
    endif()
    _binderpp_generate(${target} ${target}_generate "${directory}" OUTPUTS ${headers} INPUTS ${inputs}
        ARGUMENTS ${lookup} ${arg_OPTIONS} ${inputs})
endfunction()

# binderpp_add_interface(TARGET HEADERS header... [EMIT_AIDL [package/Name.aidl...]] [NO_DESCRIBE] [OPTIONS flag...])
#
# Gives TARGET a header Name.binder.h with the proxies and stubs of each Name.h, which is parsed with TARGET's own flags.
# A TARGET that does not exist becomes an interface library. Name after EMIT_AIDL the files that other rules depend on.
function(binderpp_add_interface target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "NO_DESCRIBE" "" "HEADERS;EMIT_AIDL;OPTIONS")
    if(DEFINED arg_UNPARSED_ARGUMENTS OR NOT DEFINED arg_HEADERS)
        message(FATAL_ERROR "Usage: binderpp_add_interface(${target} HEADERS Name.h...)")
    endif()
    if(NOT TARGET ${target})
        add_library(${target} INTERFACE)
    endif()
    get_target_property(type ${target} TYPE)
    if(type STREQUAL "INTERFACE_LIBRARY")
        set(scope INTERFACE)
        set(prefix INTERFACE_)
    else()
        set(scope PUBLIC)
        set(prefix "")
    endif()

    set(directory "${CMAKE_CURRENT_BINARY_DIR}/generated/${target}")
    target_link_libraries(${target} ${scope} binderpp::binderpp)
    target_include_directories(${target} ${scope} "$<BUILD_INTERFACE:${directory}>")
    # Only aidlgen knows [[binderpp::out]] and [[binderpp::oneway]].
    target_compile_options(${target} ${scope}
        "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-attributes=binderpp::>"
        "$<$<COMPILE_LANG_AND_ID:CXX,Clang>:-Wno-unknown-attributes>")

    separate_arguments(flags UNIX_COMMAND "${CMAKE_CXX_FLAGS}")
    set(standard "$<TARGET_PROPERTY:${target},CXX_STANDARD>")
    set(includes "$<TARGET_PROPERTY:${target},${prefix}INCLUDE_DIRECTORIES>")
    set(definitions "$<TARGET_PROPERTY:${target},${prefix}COMPILE_DEFINITIONS>")
    set(options "$<TARGET_PROPERTY:${target},${prefix}COMPILE_OPTIONS>")
    list(APPEND flags
        "$<$<VERSION_GREATER:${standard},20>:$<$<NOT:$<STREQUAL:${standard},98>>:-std=c++2b>>"
        "$<$<BOOL:${CMAKE_SYSROOT}>:--sysroot=${CMAKE_SYSROOT}>"
        "$<$<BOOL:${includes}>:-I$<JOIN:${includes},\n-I>>"
        "$<$<BOOL:${definitions}>:-D$<JOIN:${definitions},\n-D>>"
        "$<JOIN:$<FILTER:${options},EXCLUDE,^SHELL:>,\n>")
    # They go through a file, because a command cannot evaluate those that depend on the language.
    list(JOIN flags "\n" flags)
    set(flags_file "${directory}.$<CONFIG>.flags")
    file(GENERATE OUTPUT "${flags_file}" CONTENT "${flags}\n" CONDITION "$<COMPILE_LANGUAGE:CXX>" TARGET ${target})

    if(DEFINED arg_EMIT_AIDL OR "EMIT_AIDL" IN_LIST arg_KEYWORDS_MISSING_VALUES)
        list(APPEND arg_OPTIONS --emit-aidl)
    endif()
    if(arg_NO_DESCRIBE)
        list(APPEND arg_OPTIONS --no-describe)
    endif()
    list(TRANSFORM arg_EMIT_AIDL PREPEND "${directory}/")
    set(previous "")
    if(TARGET binderpp::aidlgen-from-cpp AND NOT BINDERPP_AIDLGEN)
        set(previous binderpp::aidlgen-from-cpp)
    endif()

    # The steps run in turn, since two headers may emit the same .aidl file. The last one vouches for all of those.
    while(arg_HEADERS)
        list(POP_FRONT arg_HEADERS header)
        get_filename_component(header "${header}" ABSOLUTE)
        get_filename_component(folder "${header}" DIRECTORY)
        get_filename_component(stem "${header}" NAME_WLE)
        string(MAKE_C_IDENTIFIER "${target}_generate_${stem}" step)
        set(outputs "${directory}/${stem}.binder.h")
        if(NOT arg_HEADERS)
            list(APPEND outputs ${arg_EMIT_AIDL})
        endif()
        target_include_directories(${target} ${scope} "$<BUILD_INTERFACE:${folder}>")
        _binderpp_generate(${target} ${step} "${directory}" OUTPUTS ${outputs}
            INPUTS "${header}" "${flags_file}" ${previous}
            ARGUMENTS ${arg_OPTIONS} --from-cpp "${header}" -- "@${flags_file}")
        set(previous ${step} "${CMAKE_CURRENT_BINARY_DIR}/generated/${step}.stamp")
    endwhile()
endfunction()
