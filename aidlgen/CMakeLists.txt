# The front end and the model. binderctl shares them: see frontend/Frontend.h.
add_library(aidlgen_frontend STATIC
    frontend/Arithmetic.cpp
    frontend/CheckAnnotations.cpp
    frontend/CheckDeclarations.cpp
    frontend/CheckValues.cpp
    frontend/Diagnostics.cpp
    frontend/Evaluator.cpp
    frontend/Files.cpp
    frontend/Frontend.cpp
    frontend/Graph.cpp
    frontend/Lexer.cpp
    frontend/Loader.cpp
    frontend/Model.cpp
    frontend/Parser.cpp
    frontend/Printer.cpp
    frontend/Resolver.cpp
    frontend/Source.cpp
    frontend/TokenStream.cpp)
target_include_directories(aidlgen_frontend PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}" PRIVATE "${PROJECT_SOURCE_DIR}/include")
binderpp_own_code(aidlgen_frontend)

# What both programs need: the C++ emitter and the command line.
add_library(aidlgen_backend STATIC
    cli/CommandLine.cpp
    cli/Outputs.cpp
    cpp/DataTypes.cpp
    cpp/Emitter.cpp
    cpp/Generator.cpp
    cpp/Interfaces.cpp
    cpp/Names.cpp
    cpp/Plan.cpp
    cpp/Writer.cpp
    api/Compatibility.cpp
    api/Hash.cpp)
target_link_libraries(aidlgen_backend PUBLIC aidlgen_frontend)
binderpp_own_code(aidlgen_backend)

add_executable(aidlgen main.cpp)
add_executable(binderpp::aidlgen ALIAS aidlgen)
target_link_libraries(aidlgen PRIVATE aidlgen_backend)
binderpp_own_code(aidlgen)

# A build runs aidlgen once for each module, and loading shared libraries takes longer than a typical module does.
# That is also why it uses none but the standard ones.
option(BINDERPP_STATIC_AIDLGEN "Link aidlgen statically, where that works" ON)
if(BINDERPP_STATIC_AIDLGEN AND NOT BINDERPP_SANITIZE AND NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    include(CheckLinkerFlag)
    check_linker_flag(CXX -static BINDERPP_CAN_LINK_STATICALLY)
    if(BINDERPP_CAN_LINK_STATICALLY)
        target_link_options(aidlgen PRIVATE -static LINKER:--gc-sections)
    endif()
endif()

option(BINDERPP_FROM_CPP "Build aidlgen's C++ front end, if libclang is found" ON)
if(BINDERPP_FROM_CPP)
    add_subdirectory(fromcpp)
endif()

if(BINDERPP_INSTALL)
    install(TARGETS aidlgen EXPORT binderppTargets COMPONENT dev)
endif()
