#pragma once

#include <string>
#include <vector>

namespace aidlgen {

/// Names the C++ type that stands for a parcelable without a body, or for one that has no file at all.
struct TypeMapping {
    std::string aidlName;
    std::string cppName;
    std::string header;
};

/// How the front end finds and checks types.
struct Options {
    /// Directories under which `a.b.C` is sought as `a/b/C.aidl`. With none, and no input from a file, the file system
    /// is never touched.
    std::vector<std::string> includeRoots;
    std::vector<TypeMapping> mappings;
    /// A type that is not found becomes `TypeKind::Missing`, and its import a warning, instead of errors.
    bool allowMissing = false;
    /// The inputs may use only those parcelables without a body that are annotated as stable.
    bool structured = false;
    /// The inputs may declare no parcelable without a body.
    bool refuseOpaque = false;
    /// The inputs, and all that they use, must be `@VintfStability`.
    bool vintf = false;
};

}  // namespace aidlgen
