#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "cpp/Settings.h"
#include "frontend/Frontend.h"

namespace aidlgen::cpp {

/// Decides what C++ can express, and which header defines it.
class Plan {
public:
    /// Reports what the inputs cannot have: as errors, or with `skipUnmapped` as warnings.
    Plan(Frontend& frontend, const Settings& settings);

    /// The name of the type for want of which this one is left out; empty if it is not.
    std::string_view obstacle(const Declaration& declaration) const;
    std::string_view obstacle(const Method& method) const { return find(method).name; }
    std::string_view obstacle(const Constant& constant) const;

    /// The types that the generated members of `declaration` name.
    std::vector<const Declaration*> uses(const Declaration& declaration) const;

    /// The top-level types that must be defined together with this one, because they all use each other. They are in
    /// order of name, and the first one's header holds them all.
    const std::vector<const Declaration*>& group(const Declaration& topLevel) const { return *groups_.at(&topLevel); }

private:
    struct Obstacle {
        std::string_view name;
        const Type* use = nullptr;  ///< Where it is met, unless that is in a constant expression.
    };

    Obstacle find(const Type& type) const;
    Obstacle find(const Method& method) const;
    Obstacle find(const Field& field) const;
    void findObstacles(const std::vector<const Declaration*>& all);
    void findGroups(const std::vector<const Declaration*>& all);
    void report(const Declaration& declaration);
    void report(std::string_view what, const Named& member, Obstacle obstacle);
    void checkNameClashes(const std::vector<const Declaration*>& all);

    const Settings& settings_;
    Diagnostics& diagnostics_;
    std::unordered_map<const Declaration*, std::string_view> obstacles_;
    std::vector<std::vector<const Declaration*>> groupList_;
    std::unordered_map<const Declaration*, const std::vector<const Declaration*>*> groups_;
};

/// `declaration` and the types nested in it, each before its children.
std::vector<const Declaration*> withNested(const Declaration& declaration);

}  // namespace aidlgen::cpp
