#include "cpp/Generator.h"

#include <algorithm>
#include <unordered_set>

#include "frontend/Graph.h"

namespace aidlgen::cpp {
namespace {

using Declarations = std::vector<const Declaration*>;

Declarations select(Declarations all, const auto& wanted) {
    std::erase_if(all, [&](const Declaration* declaration) { return !wanted(*declaration); });
    return all;
}

Declarations ofKind(const Declarations& all, DeclarationKind kind) {
    return select(all, [&](const Declaration& declaration) { return declaration.kind == kind; });
}

/// Calls `write` for each declaration, inside its namespace.
void writeEach(Emitter& emitter, const Declarations& declarations, const auto& write) {
    for (const Declaration* declaration : declarations) {
        emitter.out.enterNamespace(emitter.names.namespaceOf(*declaration));
        write(emitter, *declaration);
    }
}

void declareAllAhead(Emitter& emitter, const Declarations& all) {
    const Declaration* previous = nullptr;
    for (const Declaration* declaration : all) {
        if (&declaration->topLevel() != previous) emitter.out.enterNamespace(emitter.names.namespaceOf(*declaration));
        previous = &declaration->topLevel();
        declareAhead(emitter, *declaration);
    }
}

/// Defines parcelables and unions after all that their fields name; in a cycle, after what they hold in place.
void defineInOrder(Emitter& emitter, const Declarations& structured) {
    const auto named = [](const Declaration& declaration, const auto& add) {
        forEachType(declaration, [&](const Type& type) { add(type.declaration); });
    };
    const auto held = [](const Declaration& declaration, const auto& add) {
        for (const Field& field : declaration.fields) add(field.type.heldInPlace());
    };
    for (const auto& group : dependencyOrder(structured, named)) {
        for (const auto& single : dependencyOrder(group.nodes, held)) {
            writeEach(emitter, single.nodes, [&](Emitter&, const Declaration& declaration) {
                defineStructured(emitter, declaration, group.cyclic);
            });
        }
    }
}

/// Lets argument-dependent look-up find the library's operators and `toString` for the types of each namespace.
void exportOperators(Emitter& emitter, const Declarations& values) {
    std::unordered_set<std::string> done;
    for (const Declaration* declaration : values) {
        const std::string space = emitter.names.namespaceOf(*declaration);
        if (!done.insert(space).second) continue;
        emitter.include("binderpp/aidl/Compare.h");
        emitter.include("binderpp/aidl/Print.h");
        emitter.out.enterNamespace(space);
        for (const char* name : {"operator==", "operator<=>", "operator<<", "toString"}) {
            emitter.out.line("using ::binderpp::aidl::", name, ';');
        }
    }
}

}  // namespace

std::string Generator::pathOf(const File& input) {
    const Declaration& principal = input.principal();
    const std::string stem = replaceAll(principal.fullName, '.', "/");
    if (principal.kind != DeclarationKind::Opaque || input.source.path.ends_with(stem + ".aidl")) return stem + ".h";
    const std::string directory = input.package.empty() ? "" : replaceAll(input.package, '.', "/") + '/';
    return concat(directory, qualifierOf(fileName(input.source.path)), ".h");
}

std::string Generator::header(const File& input) {
    Emitter emitter(plan_, settings_);
    const Declaration& principal = input.principal();
    if (principal.kind == DeclarationKind::Opaque) {
        for (const auto& opaque : input.declarations) {
            if (opaque->cppHeader.empty()) {
                emitter.leftOut(opaque->name, opaque->fullName);
            } else if (opaque->cppHeader == pathOf(input)) {
                emitter.out.line("#pragma GCC system_header  // This header has the path of the one written by hand.");
                emitter.out.line("#include_next <", opaque->cppHeader, '>');
            } else {
                emitter.include(opaque->cppHeader);
            }
        }
    } else if (const Declarations& group = plan_.group(principal); group.front() == &principal) {
        defineGroup(emitter, group);
    } else {
        emitter.include(headerOf(*group.front()));
        emitter.out.line("// ", principal.name, " and ", group.front()->name,
                         " use each other, so that header defines both.");
    }
    return emitter.finish(fileName(input.source.path));
}

void Generator::defineGroup(Emitter& emitter, const Declarations& group) {
    Declarations all;
    for (const Declaration* top : group) {
        for (const Declaration* declaration : withNested(*top)) {
            all.push_back(declaration);
            for (const Declaration* used : plan_.uses(*declaration)) {
                if (&plan_.group(used->topLevel()) != &group) emitter.include(headerOf(*used));
            }
        }
    }
    const Declarations interfaces = ofKind(all, DeclarationKind::Interface);
    const Declarations structured = select(all, [](const Declaration& declaration) {
        return declaration.kind == DeclarationKind::Parcelable || declaration.kind == DeclarationKind::Union;
    });
    const Declarations values = select(all, [&](const Declaration& declaration) {
        return declaration.kind != DeclarationKind::Interface && plan_.obstacle(declaration).empty();
    });

    for (const Declaration* enumeration : ofKind(all, DeclarationKind::Enum)) {
        const std::string_view obstacle = plan_.obstacle(*enumeration);
        if (!obstacle.empty()) emitter.leftOut(enumeration->name, obstacle);
    }
    declareAllAhead(emitter, all);
    writeEach(emitter, ofKind(values, DeclarationKind::Enum), defineEnum);
    writeEach(emitter, interfaces, defineInterface);
    defineInOrder(emitter, structured);
    exportOperators(emitter, values);
    for (const Declaration* declaration : values) {
        emitter.out.enterNamespace("");
        defineReflection(emitter, *declaration);
    }
    const auto startsWithValue = [](const Declaration& declaration) {
        return declaration.fields.front().initializer.has_value();
    };
    writeEach(emitter, select(ofKind(values, DeclarationKind::Union), startsWithValue), defineUnionConstructor);
    defineCompanions(emitter, interfaces);
}

void Generator::defineCompanions(Emitter& emitter, const Declarations& interfaces) {
    writeEach(emitter, interfaces, defineProxyAndStub);
    if (!settings_.describe) return;
    writeEach(emitter, interfaces,
              [&](Emitter&, const Declaration& interface) { defineDescription(emitter, interface, descriptions_); });
}

std::string Generator::companions(const Declarations& interfaces, std::string_view include,
                                  const std::set<std::string>& otherIncludes) {
    Emitter emitter(plan_, settings_);
    emitter.include(std::string(include));
    for (const std::string& other : otherIncludes) emitter.include(other);
    defineCompanions(emitter, interfaces);
    return emitter.finish(include);
}

}  // namespace aidlgen::cpp
