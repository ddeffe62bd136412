"""Traced code that joins the methods to memory: it loads a vector of points, calls a formula and accepts its result.

| module | job |
| --- | --- |
| `frame`, `workspace`, `goal` | the records that hold a block of points, a whole call, and what is asked of them |
| `kernel`, `dispatch`, `points` | what a kernel is, how it is called on a list, and how it reads its points |
| `acceptance`, `partials` | whether a value or a partial derivative meets the goal |
| `masked_pass` | which rungs of the ladder apply to each point |
| `rungs`, `exact` | the methods and the closed forms as rungs |
| `inner`, `seeded`, `reduced` | subproblems, and the rungs that need them |
| `named` | the expansions by name |
| `standalone` | a formula run on plain arrays, for tests and debugging |
"""
