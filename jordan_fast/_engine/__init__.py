"""The engine searches for an answer, and returns it only once its proof holds.

A request enters at `driver`, and becomes a `Job`. The `planner` then goes round a short loop:
`choice` says what to do next, from the `Problem` and the `Survey`. That is either a look at the
matrix, which gives a fuller survey, or a solver from `dense`, `sparse` or `parametric`. A solver
yields candidates, which gather their `evidence` and take it to the proof.
"""
