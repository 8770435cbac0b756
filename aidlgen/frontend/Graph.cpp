#include "frontend/Graph.h"

#include <algorithm>
#include <cstdint>

namespace aidlgen {

// Tarjan's algorithm, with the recursion kept in `path`.
std::vector<Component<size_t>> components(const std::vector<std::vector<size_t>>& edges) {
    constexpr size_t kUnseen = 0;
    constexpr size_t kDone = SIZE_MAX;
    struct Visit {
        size_t node;
        size_t height;  ///< Of `open` once the node was on it.
        size_t nextEdge = 0;
    };
    std::vector<size_t> low(edges.size(), kUnseen);  // The least height that each open node reaches.
    std::vector<size_t> open;
    std::vector<Visit> path;
    std::vector<Component<size_t>> found;

    const auto enter = [&](size_t node) {
        open.push_back(node);
        low[node] = open.size();
        path.push_back({node, open.size()});
    };
    const auto close = [&](const Visit& root) {
        std::vector<size_t> nodes(open.begin() + static_cast<ptrdiff_t>(root.height - 1), open.end());
        open.resize(root.height - 1);
        for (const size_t node : nodes) low[node] = kDone;
        std::sort(nodes.begin(), nodes.end());
        const auto& own = edges[root.node];
        const bool cyclic = nodes.size() > 1 || std::find(own.begin(), own.end(), root.node) != own.end();
        found.push_back({std::move(nodes), cyclic});
    };

    for (size_t start = 0; start < edges.size(); ++start) {
        if (low[start] == kUnseen) enter(start);
        while (!path.empty()) {
            Visit& visit = path.back();
            if (visit.nextEdge == edges[visit.node].size()) {
                if (low[visit.node] == visit.height) close(visit);
                path.pop_back();
            } else if (const size_t next = edges[visit.node][visit.nextEdge]; low[next] == kUnseen) {
                enter(next);
            } else {
                low[visit.node] = std::min(low[visit.node], low[next]);
                ++visit.nextEdge;
            }
        }
    }
    return found;
}

}  // namespace aidlgen
