#pragma once

#include <cstddef>
#include <unordered_map>
#include <vector>

namespace aidlgen {

/// Nodes that all depend on each other, or one node that is in no cycle.
template <typename Node>
struct Component {
    std::vector<Node> nodes;
    bool cyclic = false;
};

/// The strongly connected components of a graph given as each node's edges. A component comes after all that it points
/// to, and holds its nodes in rising order. Takes linear time and no stack, however long the paths are.
std::vector<Component<size_t>> components(const std::vector<std::vector<size_t>>& edges);

/// Groups `nodes` so that each comes after what it needs. `needs(node, add)` calls `add` for each of those; one that is
/// not in `nodes` is ignored.
template <typename T>
std::vector<Component<T*>> dependencyOrder(const std::vector<T*>& nodes, const auto& needs) {
    std::unordered_map<const void*, size_t> indexes;
    for (size_t i = 0; i < nodes.size(); ++i) indexes.emplace(nodes[i], i);
    std::vector<std::vector<size_t>> edges(nodes.size());
    for (size_t i = 0; i < nodes.size(); ++i) {
        needs(*nodes[i], [&](const T* needed) {
            if (const auto found = indexes.find(needed); found != indexes.end()) edges[i].push_back(found->second);
        });
    }
    std::vector<Component<T*>> order;
    for (const Component<size_t>& component : components(edges)) {
        order.push_back({{}, component.cyclic});
        for (const size_t index : component.nodes) order.back().nodes.push_back(nodes[index]);
    }
    return order;
}

}  // namespace aidlgen
