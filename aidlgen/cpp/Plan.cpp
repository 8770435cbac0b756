#include "cpp/Plan.h"

#include <algorithm>

#include "cpp/Names.h"
#include "frontend/Graph.h"

namespace aidlgen::cpp {
namespace {

bool isJavaOnly(const Type& type) {
    return type.kind == TypeKind::Map || type.kind == TypeKind::CharSequence ||
           (type.kind == TypeKind::List && type.arguments.empty());
}

std::string_view missingFrom(const Expression& expression) {
    const auto* unknown = expression.value.as<Value::Unknown>();
    return unknown != nullptr ? std::string_view(unknown->missing) : std::string_view();
}

}  // namespace

std::vector<const Declaration*> withNested(const Declaration& declaration) {
    std::vector<const Declaration*> all{&declaration};
    for (const auto& child : declaration.nested) {
        const std::vector<const Declaration*> more = withNested(*child);
        all.insert(all.end(), more.begin(), more.end());
    }
    return all;
}

Plan::Plan(Frontend& frontend, const Settings& settings) : settings_(settings), diagnostics_(frontend.diagnostics()) {
    std::vector<const Declaration*> all;
    for (const File* file : frontend.files()) {
        const std::vector<const Declaration*> more = allDeclarations(*file);
        all.insert(all.end(), more.begin(), more.end());
    }
    findObstacles(all);
    findGroups(all);
    checkNameClashes(all);
    for (const Declaration* declaration : all) {
        if (declaration->file->isInput) report(*declaration);
    }
}

std::string_view Plan::obstacle(const Declaration& declaration) const {
    const auto found = obstacles_.find(&declaration);
    return found != obstacles_.end() ? found->second : std::string_view();
}

std::string_view Plan::obstacle(const Constant& constant) const { return missingFrom(constant.expression); }

Plan::Obstacle Plan::find(const Type& type) const {
    if (type.kind == TypeKind::Missing || isJavaOnly(type)) return {type.name, &type};
    if (type.declaration != nullptr && !obstacle(*type.declaration).empty())
        return {obstacle(*type.declaration), &type};
    for (const Expression& dimension : type.dimensions) {
        if (!missingFrom(dimension).empty()) return {missingFrom(dimension)};
    }
    for (const Type& argument : type.arguments) {
        if (const Obstacle found = find(argument); !found.name.empty()) return found;
    }
    return {};
}

Plan::Obstacle Plan::find(const Method& method) const {
    for (const Argument& argument : method.arguments) {
        if (const Obstacle found = find(argument.type); !found.name.empty()) return found;
    }
    return find(method.result);
}

Plan::Obstacle Plan::find(const Field& field) const {
    const Obstacle found = find(field.type);
    return found.name.empty() && field.initializer ? Obstacle{missingFrom(*field.initializer)} : found;
}

void Plan::findObstacles(const std::vector<const Declaration*>& all) {
    const auto fieldTypes = [](const Declaration& declaration, const auto& add) {
        for (const Field& field : declaration.fields) {
            forEachPart(field.type, [&](const Type& part) { add(part.declaration); });
        }
    };
    for (const auto& [group, cyclic] : dependencyOrder(all, fieldTypes)) {
        std::string_view name;  // Types that hold each other stand or fall together.
        for (const Declaration* declaration : group) {
            if (declaration->kind == DeclarationKind::Opaque && declaration->cppHeader.empty())
                name = declaration->fullName;
            for (const Field& field : declaration->fields) {
                if (name.empty()) name = find(field).name;
            }
            for (const Constant& constant : declaration->constants) {
                if (name.empty() && declaration->kind == DeclarationKind::Enum) name = obstacle(constant);
            }
        }
        if (name.empty()) continue;
        for (const Declaration* declaration : group) obstacles_.emplace(declaration, name);
    }
}

std::vector<const Declaration*> Plan::uses(const Declaration& declaration) const {
    std::vector<const Declaration*> used;
    const auto add = [&](const Type& type) {
        if (type.declaration != nullptr) used.push_back(type.declaration);
    };
    if (!obstacle(declaration).empty()) return used;
    for (const Field& field : declaration.fields) forEachPart(field.type, add);
    for (const Method& method : declaration.methods) {
        if (!obstacle(method).empty()) continue;
        forEachPart(method.result, add);
        for (const Argument& argument : method.arguments) forEachPart(argument.type, add);
    }
    return used;
}

void Plan::findGroups(const std::vector<const Declaration*>& all) {
    std::vector<const Declaration*> topLevel = all;
    std::erase_if(topLevel, [](const Declaration* declaration) { return declaration->parent != nullptr; });
    const auto usedTopLevel = [&](const Declaration& top, const auto& add) {
        for (const Declaration* declaration : withNested(top)) {
            for (const Declaration* used : uses(*declaration)) add(&used->topLevel());
        }
    };
    for (auto& [group, cyclic] : dependencyOrder(topLevel, usedTopLevel)) {
        std::sort(group.begin(), group.end(), [](const auto* a, const auto* b) { return a->fullName < b->fullName; });
        groupList_.push_back(std::move(group));
    }
    for (const auto& group : groupList_) {
        for (const Declaration* member : group) groups_.emplace(member, &group);
    }
}

void Plan::checkNameClashes(const std::vector<const Declaration*>& all) {
    Names names;
    std::unordered_map<std::string, const Declaration*> owners;
    const auto claim = [&](const Declaration& declaration, const std::string& name) {
        const Declaration& first = *owners.emplace(name, &declaration).first->second;
        if (first.fullName == declaration.fullName) return;
        diagnostics_.error(declaration.where, msg::kCppNameClash, declaration.fullName, first.fullName, name)
            .note(first.where, msg::kFirstHere);
    };
    for (const Declaration* declaration : all) {
        if (declaration->kind == DeclarationKind::Opaque) continue;
        claim(*declaration, names.qualified(*declaration));
        if (declaration->kind != DeclarationKind::Interface) continue;
        claim(*declaration, names.qualified(*declaration, names.proxy(*declaration)));
        claim(*declaration, names.qualified(*declaration, names.stub(*declaration)));
    }
}

void Plan::report(const Declaration& declaration) {
    if (declaration.kind == DeclarationKind::Opaque) {
        // One that is declared in passing, beside a body, matters only where it is used.
        const bool isSubject = declaration.file->principal().kind == DeclarationKind::Opaque;
        if (isSubject) report("type", declaration, {obstacle(declaration)});
        return;
    }
    for (const Method& method : declaration.methods) report("method", method, find(method));
    if (!settings_.skipUnmapped) {
        for (const Field& field : declaration.fields) report("field", field, find(field));
        return;
    }
    report("type", declaration, {obstacle(declaration)});
    if (declaration.kind == DeclarationKind::Enum) return;
    for (const Constant& constant : declaration.constants) report("constant", constant, {obstacle(constant)});
}

void Plan::report(std::string_view what, const Named& member, Obstacle obstacle) {
    if (obstacle.name.empty()) return;
    if (settings_.skipUnmapped)
        return void(diagnostics_.warning(member.where, msg::kSkipped, what, member.name, obstacle.name));

    const Declaration* through = obstacle.use != nullptr ? obstacle.use->declaration : nullptr;
    const bool isIndirect = through != nullptr && through->kind != DeclarationKind::Opaque;
    if (isIndirect && through->file->isInput) return;  // It is reported where it arises.
    const Location where = obstacle.use != nullptr ? obstacle.use->where : member.where;
    if (builtinKind(obstacle.name) != TypeKind::Missing) {
        diagnostics_.error(where, msg::kJavaOnly,
                           obstacle.name == "List" ? "List without a type argument" : obstacle.name);
    } else {
        diagnostics_.error(where, msg::kUnmapped, obstacle.name, obstacle.name);
    }
}

}  // namespace aidlgen::cpp
