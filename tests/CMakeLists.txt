foreach(suite support unit aidlgen servicemanager conformance direct faults fuzz kernel java headers docs install bench)
    add_subdirectory(${suite})
endforeach()
