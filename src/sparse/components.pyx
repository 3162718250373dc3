"""The connected components of a sparse matrix's graph, which has an arc for each entry.

Both functions take the pattern of n columns: n + 1 `starts`, and the row of each entry.
"""

from .rows cimport Indices, indices_of
from .runtime cimport index


def strong_components(starts, positions):
    """Return the number of each node's strong component, by Tarjan's method without recursion.

    No entry's row has a higher number than its column.
    """
    cdef index n = len(starts) - 1, clock = 0, depth = 0, waiting = 0, labelled = 0, root, v, w
    cdef Indices next_arc = indices_of(starts), end = indices_of(starts)
    cdef Indices head = indices_of(positions)
    # When each node was entered; the earliest open node that it reaches; -1 while it is open.
    cdef Indices entered = Indices(n), low = Indices(n), label = Indices(n)
    # The nodes that recursion would have on its stack; and those that wait for their labels.
    cdef Indices path = Indices(n), stack = Indices(n)
    with nogil:
        for root in range(n):
            w = root
            while depth or not entered.at[root]:
                if not entered.at[w]:
                    clock += 1
                    entered.at[w] = low.at[w] = clock
                    label.at[w] = -1
                    path.at[depth] = stack.at[waiting] = w
                    depth += 1
                    waiting += 1
                elif label.at[w] < 0:
                    low.at[path.at[depth - 1]] = min(low.at[path.at[depth - 1]], low.at[w])
                v = path.at[depth - 1]
                if next_arc.at[v] < end.at[v + 1]:
                    w = head.at[next_arc.at[v]]
                    next_arc.at[v] = next_arc.at[v] + 1
                    continue
                depth -= 1
                w = v  # its parent now looks at it again
                if low.at[v] == entered.at[v]:
                    while label.at[v] < 0:
                        waiting -= 1
                        label.at[stack.at[waiting]] = labelled
                    labelled += 1
    return label.array(n)


def weak_components(starts, positions):
    """Return for each node the least node that it is joined to when directions are ignored."""
    cdef index n = len(starts) - 1, a, b, j, k
    cdef Indices start = indices_of(starts), head = indices_of(positions), parent = Indices(n)
    for j in range(n):
        parent.at[j] = j
    for j in range(n):
        for k in range(start.at[j], start.at[j + 1]):
            a, b = least(parent.at, j), least(parent.at, head.at[k])
            parent.at[max(a, b)] = min(a, b)
    for j in range(n):
        parent.at[j] = least(parent.at, j)
    return parent.array(n)


cdef inline index least(index* parent, index k) noexcept:
    """Return the root of k's tree in a union-find forest, and halve the path to it."""
    while parent[k] != k:
        parent[k] = parent[parent[k]]
        k = parent[k]
    return k
