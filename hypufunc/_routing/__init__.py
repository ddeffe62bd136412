"""Traced code that moves points. It knows no formula.

| module | job |
| --- | --- |
| `function` | the record that describes a ufunc |
| `loops`, `short_calls` | NumPy's loops: they cut the operands into blocks, or give a few points to `direct` |
| `direct` | one point, in registers |
| `driver` | the steps of one block |
| `route`, `by_name` | a block's way through disk, patches, tables and ladder; or through the expansions by name |
| `ladder`, `climbing` | the order of the methods, and taking points through it |
| `preferences` | the rules on which method is quicker |
| `last_resort` | the calls into Python, for Arb and for warnings |
| `explain`, `reasons`, `judging`, `watching` | what happened to a point, for `hypufunc.explain` and for tests |
"""
