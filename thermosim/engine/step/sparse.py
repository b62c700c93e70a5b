"""LU factors of a sparse matrix of 2 x 2 blocks, in the pattern that assembly has laid out.

There is no pivoting. Heat only spreads from zone to zone, so the diagonal dominates. It
also fades fast from wall to wall, so most of the blocks that factoring fills in are passed over.
"""

from thermosim.state.links import ZoneMatrix

Block = tuple[float, float, float, float]  # by rows
_NEGLIGIBLE = 1e-5  # K for each kelvin of another zone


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
        end = starts[row]
        for at in range(starts[row], diagonals[row]):
            if _matters(matrix, at):
                matrix.kept[end], end, pivot = at, end + 1, columns[at]
                multiplier = _product(_read(matrix, at), _read(matrix, diagonals[pivot]))
                _write(matrix, at, multiplier)
                for index in range(diagonals[pivot], matrix.upper_ends[pivot]):
                    above = matrix.kept[index]
                    taken = _product(multiplier, _read(matrix, above))
                    subtract(matrix, matrix.places[columns[above]], taken)
        matrix.lower_ends[row], end = end, diagonals[row]
        for at in range(diagonals[row] + 1, starts[row + 1]):
            if _matters(matrix, at):
                matrix.kept[end], end = at, end + 1
        matrix.upper_ends[row] = end
        a, b, c, d = _read(matrix, diagonals[row])
        scale = 1.0 / (a * d - b * c)
        _write(matrix, diagonals[row], (scale * d, -scale * b, -scale * c, scale * a))


def solve(matrix: ZoneMatrix) -> None:
    """Replace the vector by the solution, once the matrix has been factored."""
    starts, diagonals, vector = matrix.starts, matrix.diagonals, matrix.vector
    for row in range(len(diagonals)):
        vector[2 * row], vector[2 * row + 1] = _rest(
            matrix, row, starts[row], matrix.lower_ends[row]
        )
    for row in range(len(diagonals) - 1, -1, -1):
        x, y = _rest(matrix, row, diagonals[row], matrix.upper_ends[row])
        a, b, c, d = _read(matrix, diagonals[row])
        vector[2 * row], vector[2 * row + 1] = a * x + b * y, c * x + d * y


def _rest(matrix: ZoneMatrix, row: int, first: int, end: int) -> tuple[float, float]:
    """Return a row of the vector, less these of the kept blocks times the rows that are known."""
    vector = matrix.vector
    x, y = vector[2 * row], vector[2 * row + 1]
    for index in range(first, end):
        at = matrix.kept[index]
        a, b, c, d = _read(matrix, at)
        u, v = vector[2 * matrix.columns[at]], vector[2 * matrix.columns[at] + 1]
        x -= a * u + b * v
        y -= c * u + d * v
    return x, y


def _matters(matrix: ZoneMatrix, at: int) -> bool:
    a, b, c, d = _read(matrix, at)
    return abs(a) + abs(b) + abs(c) + abs(d) > _NEGLIGIBLE


def _product(left: Block, right: Block) -> Block:
    (a, b, c, d), (e, f, g, h) = left, right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


def _read(matrix: ZoneMatrix, at: int) -> Block:
    values = matrix.values
    return values[4 * at], values[4 * at + 1], values[4 * at + 2], values[4 * at + 3]


def _write(matrix: ZoneMatrix, at: int, block: Block) -> None:
    values = matrix.values
    values[4 * at], values[4 * at + 1], values[4 * at + 2], values[4 * at + 3] = block
