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

# Runs aidlgen with ARGUMENTS before TARGET's users compile, and again whenever a file that it read changes.
function(_binderpp_generate target directory)
    cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "OUTPUTS;INPUTS;ARGUMENTS")
    _binderpp_aidlgen(aidlgen)
    # aidlgen leaves an unchanged header alone, so that its users are not compiled again. A stamp records the run.
    add_custom_command(
        OUTPUT "${directory}.stamp"
        BYPRODUCTS ${arg_OUTPUTS}
        COMMAND "${aidlgen}" -o "${directory}" -d "${directory}.d" --dep-target "${directory}.stamp" --ninja
            ${arg_ARGUMENTS}
        COMMAND "${CMAKE_COMMAND}" -E touch "${directory}.stamp"
        DEPENDS ${arg_INPUTS} "${aidlgen}"
        DEPFILE "${directory}.d"
        COMMENT "Generating the headers of ${target}"
        COMMAND_EXPAND_LISTS VERBATIM)
    add_custom_target(${target}_generate DEPENDS "${directory}.stamp")
    add_dependencies(${target} ${target}_generate)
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
    _binderpp_generate(${target} "${directory}" OUTPUTS ${headers} INPUTS ${inputs}
        ARGUMENTS ${lookup} ${arg_OPTIONS} ${inputs})
endfunction()
