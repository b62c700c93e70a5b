"""LU factors of a sparse matrix of 2 x 2 blocks, in the pattern that assembly has laid out.

There is no pivoting. Heat only spreads from zone to zone, so the diagonal dominates.
"""

from thermosim.state.links import ZoneMatrix

Block = tuple[float, float, float, float]  # by rows


def set_identity(matrix: ZoneMatrix) -> None:
    for index in range(len(matrix.values)):
        matrix.values[index] = 0.0
    for row in range(len(matrix.diagonals)):
        _write(matrix, matrix.diagonals[row], (1.0, 0.0, 0.0, 1.0))


def subtract(matrix: ZoneMatrix, at: int, block: Block) -> None:
    a, b, c, d = _read(matrix, at)
    _write(matrix, at, (a - block[0], b - block[1], c - block[2], d - block[3]))


def factor(matrix: ZoneMatrix) -> None:
    """Replace the matrix by L and U, with the inverse of each of U's diagonal blocks."""
    starts, diagonals, columns = matrix.starts, matrix.diagonals, matrix.columns
    for row in range(len(diagonals)):
        for at in range(starts[row], starts[row + 1]):
            matrix.places[columns[at]] = at
        for at in range(starts[row], diagonals[row]):
            pivot = diagonals[columns[at]]
            multiplier = _product(_read(matrix, at), _read(matrix, pivot))
            _write(matrix, at, multiplier)
            for above in range(pivot + 1, starts[columns[at] + 1]):
                taken = _product(multiplier, _read(matrix, above))
                subtract(matrix, matrix.places[columns[above]], taken)
        a, b, c, d = _read(matrix, diagonals[row])
        scale = 1.0 / (a * d - b * c)
        _write(matrix, diagonals[row], (scale * d, -scale * b, -scale * c, scale * a))


def solve(matrix: ZoneMatrix) -> None:
    """Replace the vector by the solution, once the matrix has been factored."""
    starts, diagonals, vector = matrix.starts, matrix.diagonals, matrix.vector
    for row in range(len(diagonals)):
        vector[2 * row], vector[2 * row + 1] = _rest(matrix, row, starts[row], diagonals[row])
    for row in range(len(diagonals) - 1, -1, -1):
        x, y = _rest(matrix, row, diagonals[row] + 1, starts[row + 1])
        a, b, c, d = _read(matrix, diagonals[row])
        vector[2 * row], vector[2 * row + 1] = a * x + b * y, c * x + d * y


def _rest(matrix: ZoneMatrix, row: int, first: int, end: int) -> tuple[float, float]:
    """Return a row of the vector, less these blocks times the rows that are known."""
    vector = matrix.vector
    x, y = vector[2 * row], vector[2 * row + 1]
    for at in range(first, end):
        a, b, c, d = _read(matrix, at)
        u, v = vector[2 * matrix.columns[at]], vector[2 * matrix.columns[at] + 1]
        x -= a * u + b * v
        y -= c * u + d * v
    return x, y


def _product(left: Block, right: Block) -> Block:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


def _read(matrix: ZoneMatrix, at: int) -> Block:
    values = matrix.values
    return values[4 * at], values[4 * at + 1], values[4 * at + 2], values[4 * at + 3]


def _write(matrix: ZoneMatrix, at: int, block: Block) -> None:
    values = matrix.values
    values[4 * at], values[4 * at + 1], values[4 * at + 2], values[4 * at + 3] = block
