# Defines binderpp::precompiled: the library, with all that is no template compiled once, by this project's own compiler,
# and not in every file. It is built only if something links it.
function(_binderpp_add_precompiled include_dir)
    add_library(binderpp_precompiled STATIC EXCLUDE_FROM_ALL "${include_dir}/binderpp/precompiled.cpp")
    add_library(binderpp::precompiled ALIAS binderpp_precompiled)
    set_target_properties(binderpp_precompiled PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
    target_compile_definitions(binderpp_precompiled INTERFACE BINDERPP_PRECOMPILED)
    target_link_libraries(binderpp_precompiled PUBLIC binderpp::binderpp)
endfunction()
