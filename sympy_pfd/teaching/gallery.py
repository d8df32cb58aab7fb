"""Examples in the order of a course, from one variable up to theorem 3.5 of arXiv:2008.13194."""

EXAMPLES: list[tuple[str, str]] = [
    ("Two linear factors", "(3x+5)/(x^2+x-2)"),
    ("Long division first", "(x^3+2)/(x^2-1)"),
    ("A repeated factor", "(x+3)/(x(x+1)^2)"),
    ("A quadratic factor", "(2x+1)/(x^3+x)"),
    ("A repeated quadratic", "1/(x(x^2+1)^2)"),
    ("Two variables: parallel lines", "1/((x+y)(x+y+1))"),
    ("Lines that cross", "(x+2)/((x+y)(x-y))"),
    ("Three lines, no common point", "1/(x*y*(x+y-1))"),
    ("Three lines through one point", "1/(x*y*(x+y))"),
    ("A line through a circle", "(x^2+y)/((x^2+y^2-25)(y-3))"),
    ("Curves that meet at complex points", "1/((x^2+y^2-1)(y-2))"),
    ("Theorem 3.5: every kind of step", "(x+2y+1)/(x*y*(x+y)(x-1))"),
]
