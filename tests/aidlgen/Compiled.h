#pragma once

#include <doctest/doctest.h>

#include <ostream>
#include <string>
#include <vector>

#include "cpp/Generator.h"
#include "frontend/Frontend.h"

/// AIDL sources in memory, taken through the front end and, if that accepts them, the C++ generator.
struct Compiled {
    explicit Compiled(const std::vector<std::string>& sources, const aidlgen::Options& options = {})
        : frontend(options) {
        for (const std::string& source : sources) frontend.addSource("in.aidl", source);
        if (!frontend.analyze()) return;
        const aidlgen::cpp::Settings settings{.skipUnmapped = options.allowMissing};
        aidlgen::cpp::Generator generator(frontend, settings);
        if (frontend.diagnostics().failed()) return;
        for (const aidlgen::File* input : frontend.inputs()) headers.push_back(generator.header(*input));
    }

    std::string report() const { return frontend.diagnostics().render(); }

    aidlgen::Frontend frontend;
    std::vector<std::string> headers;
};

/// `CHECK(text == Holding{"part"})` shows both when it fails.
struct Holding {
    std::string part;

    friend bool operator==(const std::string& text, const Holding& wanted) {
        return text.find(wanted.part) != std::string::npos;
    }
    friend std::ostream& operator<<(std::ostream& out, const Holding& wanted) {
        return out << "... " << wanted.part << " ...";
    }
};
