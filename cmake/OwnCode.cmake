# Compiles TARGET as binderpp's own code. Nothing set here reaches a user's targets.
function(binderpp_own_code target)
    target_compile_features(${target} PRIVATE cxx_std_20)
    target_compile_definitions(${target} PRIVATE BINDERPP_VERSION="${PROJECT_VERSION}")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers)
    if(BINDERPP_WERROR)
        target_compile_options(${target} PRIVATE -Werror)
    endif()
    if(BINDERPP_SANITIZE)
        # The vptr check opens a pipe, and so reports every object as invalid in the tests that run out of descriptors.
        target_compile_options(${target} PRIVATE
            -fsanitize=${BINDERPP_SANITIZE} -fno-sanitize=vptr -fno-sanitize-recover=all -fno-omit-frame-pointer)
        target_link_options(${target} PRIVATE -fsanitize=${BINDERPP_SANITIZE})
    endif()
endfunction()
