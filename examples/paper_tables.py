"""
The tables of López and Temme
=============================

The four tables of López and Temme (2013), computed by ``hypufunc.paper``, beside the printed figures.

Each entry is the relative error of an expansion summed from 0 to n. Table 4 is given here with the n and the
parameters that its figures belong to; see the errata in the manual.
"""

import numpy as np

from hypufunc import evaluate, paper

CORNER = np.exp(1j * np.pi / 3)
#: For each table, the series that it sets against Bühring's: a label, its name and its options.
RIVALS = {
    1: ("one_point, w = 1/2", "one_point", {}),
    2: ("one_point, w = (1 + i)/2", "one_point", {"w": 0.5 + 0.5j}),
    3: ("two_point", "two_point", {}),
    4: ("three_point", "three_point", {}),
}
#: For each table: (a, b, c, z), the printed errors of Bühring's series, and those of its rival.
PRINTED = {
    1: [
        (
            (1.2, 2.1, 3, CORNER),
            "2.63e+01 8.79e+00 1.03e+00 9.55e-02 8.03e-03",
            "2.90e-01 9.95e-03 4.31e-04 2.23e-05 1.18e-06",
        ),
        (
            (1.2, 2.5, 3, CORNER),
            "5.96e+00 1.93e+00 2.28e-01 2.11e-02 1.78e-03",
            "4.67e-01 2.28e-02 1.26e-04 7.34e-05 4.37e-06",
        ),
        (
            (1.2, 2.1, 3, -1),
            "1.55e+01 3.30e-01 2.48e-03 1.48e-05 7.96e-08",
            "1.30e-01 3.38e-04 8.76e-07 3.04e-09 1.00e-11",
        ),
        (
            (1.2, 2.1, 3, -1 + 1j),
            "1.14e+01 9.72e-02 2.91e-04 6.90e-07 1.49e-09",
            "1.70e-01 1.92e-03 2.16e-05 3.26e-07 4.66e-09",
        ),
        (
            (1.2, 2.1, 3.5, -5),
            "4.75e+00 4.07e-04 6.19e-09 8.52e-14 1.16e-14",
            "9.74e-03 1.53e-03 4.19e-04 1.67e-05 9.34e-06",
        ),
    ],
    2: [
        (
            (1.2, 2.1, 3, CORNER),
            "2.63e+01 8.79e+00 9.54e-02 1.01e-01 8.03e-03",
            "4.08e-01 6.06e-03 1.56e-04 4.76e-06 1.50e-07",
        ),
        (
            (1.2, 2.5, 3, CORNER),
            "5.96e+00 1.92e+00 2.28e-01 2.11e-02 1.78e-03",
            "4.80e-01 1.27e-02 4.08e-04 1.38e-05 4.77e-07",
        ),
        (
            (1.2, 2.1, 3, -1),
            "1.54e+01 3.30e-01 2.48e-03 1.48e-05 7.96e-08",
            "4.00e-01 2.67e-03 3.00e-05 4.30e-07 6.77e-09",
        ),
        (
            (1.2, 2.1, 3, -1 + 1j),
            "1.14e+01 9.72e-02 2.91e-04 6.90e-07 1.49e-09",
            "4.19e-01 4.72e-03 9.37e-05 2.43e-06 6.63e-08",
        ),
        (
            (1.2, 2.1, 3.5, -5),
            "4.75e+00 4.07e-04 6.19e-09 8.52e-14 1.56e-15",
            "6.80e-01 5.60e-02 5.37e-03 1.04e-03 6.27e-04",
        ),
    ],
    3: [
        (
            (1.2, 2.1, 3, -1),
            "1.54e+01 3.30e-01 2.48e-03 1.48e-05 7.96e-08",
            "1.12e-01 2.42e-06 6.30e-11 1.43e-15 4.08e-16",
        ),
        (
            (1.2, 2.5, 3, -2),
            "1.81e+00 2.94e-03 1.75e-06 8.05e-10 3.39e-13",
            "2.21e-01 5.46e-04 1.87e-06 6.88e-09 2.61e-11",
        ),
        (
            (1.2, 2.1, 3, CORNER),
            "2.63e+01 8.79e+00 9.55e-02 1.01e-01 8.03e-03",
            "2.10e-01 1.42e-04 1.18e-07 1.04e-10 9.36e-14",
        ),
        (
            (1.2, 2.5, 3, CORNER),
            "5.96e+00 1.93e+00 2.28e-01 2.11e-02 1.78e-03",
            "1.41e-01 7.53e-05 6.03e-08 5.22e-11 4.67e-14",
        ),
    ],
    4: [
        (
            (1.2, 2.1, 3, CORNER),
            "2.63e+01 1.77e+01 8.79e+00 2.53e+00 1.03e+00",
            "3.30e-02 6.47e-06 1.80e-08 1.96e-12 5.27e-15",
        ),
        (
            (1.2, 2.5, 3, CORNER),
            "5.96e+00 3.86e+00 1.93e+00 5.61e-01 2.28e-02",
            "3.51e-02 4.96e-06 1.37e-08 1.84e-12 5.23e-15",
        ),
        (
            (1.2, 2.5, 3, -5),
            "8.41e-01 1.65e-03 2.06e-05 2.36e-08 2.38e-10",
            "1.71e-01 4.29e-03 3.16e-04 4.65e-06 3.61e-07",
        ),
        (
            (1.2, 2.1, 3, -5),
            "2.69e+00 7.00e-03 8.60e-05 9.66e-08 9.73e-10",
            "9.19e-02 5.26e-03 3.91e-04 2.77e-06 2.16e-07",
        ),
    ],
}
#: Below this, a figure is mostly the rounding of whoever computed it.
NOISE = 1e-12


def mark(computed: float, printed: float) -> str:
    if abs(computed / printed - 1) < 0.02:
        return " "
    return "~" if max(computed, printed) < NOISE else "*"


marks = ""
for table, blocks in PRINTED.items():
    n = np.array([0, 3, 5, 8, 10] if table == 4 else [0, 5, 10, 15, 20])
    print(f"\nTable {table}\n{'n':>38}", *(f"{k:9d} " for k in n))
    for point, *printed_rows in blocks:
        print("a = {}, b = {}, c = {}, z = {:.4g}".format(*point))
        true = evaluate(*point, rtol=1e-15).value
        for (label, name, options), row in zip([("buhring", "buhring", {}), RIVALS[table]], printed_rows, strict=True):
            sums = paper.partial_sums(name, *point, terms=n[-1] + 1, **options)
            computed, printed = abs(sums[n] / true - 1), [float(x) for x in row.split()]
            row_marks = list(map(mark, computed, printed))
            marks += "".join(row_marks)
            print(f"  {label:27} computed", *(f"{x:9.2e} " for x in computed))
            print(f"  {'':27}  printed", *(f"{x:9.2e}{sign}" for x, sign in zip(printed, row_marks, strict=True)))
print(f"\n* a misprint: {marks.count('*')} of {len(marks)} entries.  ~ rounding noise: {marks.count('~')}.")
