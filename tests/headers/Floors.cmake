# Holds the headers in INCLUDE_DIR to their floors: each includes only its own floor and those below, the transports
# know nothing of each other, and no library but the standard one, fmt and Boost.PFR is used.

set(floor1 Deadline Errors Log RefBase Result SharedMemory Status String16 UniqueFd
    detail/Anchor detail/Guard detail/LoadOnce detail/Mapping detail/Precompiled detail/RefCounts
    detail/Thread detail/Unicode)
set(floor2 Binder Box DeathLink IBinder IInterface Method "Parcel.*" "aidl/.*"
    "detail/.*Codecs" detail/Fields detail/NonNull "detail/Parcel.*" detail/Signature detail/Wire)
set(floor3 "transport/.*")
set(floor4 BpBinder Context IPCThreadState ProcessState
    detail/Connection detail/OpenTransport detail/ThreadPool)
set(floor5 BinderService IServiceManager ServiceCallbacks ShellCommand binderpp "detail/manager/.*")

# A file of detail/impl stands on the floor of the header whose definitions it holds.
function(floor_of header variable)
    string(REPLACE "detail/impl/" "" header ${header})
    foreach(floor RANGE 1 5)
        list(JOIN floor${floor} "|" names)
        if(header MATCHES "^(${names})\\.h$" OR "detail/${header}" MATCHES "^(${names})\\.h$")
            set(${variable} ${floor} PARENT_SCOPE)
            return()
        endif()
    endforeach()
    message(FATAL_ERROR "${header} stands on no floor: add it to tests/headers/Floors.cmake")
endfunction()

file(GLOB_RECURSE headers RELATIVE "${INCLUDE_DIR}/binderpp" "${INCLUDE_DIR}/binderpp/*.h")
if(NOT headers)
    message(FATAL_ERROR "There are no headers in ${INCLUDE_DIR}")
endif()
foreach(header IN LISTS headers)
    floor_of(${header} own)
    string(REGEX MATCH "^transport/[a-z]+/" own_transport ${header})
    file(STRINGS "${INCLUDE_DIR}/binderpp/${header}" lines REGEX "^#include")
    foreach(line IN LISTS lines)
        if(line MATCHES "<binderpp/(.+)>")
            set(included ${CMAKE_MATCH_1})
            floor_of(${included} theirs)
            string(REGEX MATCH "^transport/[a-z]+/" transport ${included})
            if(theirs GREATER own)
                message(SEND_ERROR "${header}, on floor ${own}, includes ${included} from floor ${theirs}")
            elseif(transport AND NOT transport STREQUAL own_transport AND NOT header STREQUAL "detail/OpenTransport.h")
                message(SEND_ERROR "${header} reaches into a transport: ${included}")
            endif()
        elseif(NOT line MATCHES "<([^/]+|(sys|linux|fmt|boost/pfr)/.+|boost/version.hpp)>")
            message(SEND_ERROR "${header} depends on another library: ${line}")
        endif()
    endforeach()
endforeach()
