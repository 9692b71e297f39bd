"""Puts each label of a map on a side of its place where it covers no other. Sizes are in points."""

from typing import NamedTuple

from lanebook.results.drawings import LABEL_SIZE, Side

_LETTER_WIDTH = 0.52 * LABEL_SIZE
_HEIGHT = 1.4 * LABEL_SIZE
_WORSE_THAN_A_MARKER = 10
"""To cross the edge or another label is so much worse than to cover a marker."""
_CLEARANCE = 5
"""From the middle of a marker to its label."""


class _Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def overlap(self, other: "_Box") -> float:
        across = min(self.right, other.right) - max(self.left, other.left)
        up = min(self.top, other.top) - max(self.bottom, other.bottom)
        return max(across, 0) * max(up, 0)


class LabelPlacer:
    """Labels come in the order of their importance. Positions are from the map's lower left corner."""

    def __init__(self, width: float, height: float) -> None:
        self._frame = _Box(0, 0, width, height)
        self._markers: list[_Box] = []
        self._labels: list[_Box] = []

    def keep_clear(self, x: float, y: float) -> None:
        """Of a marker."""
        half = _CLEARANCE - 1
        self._markers.append(_Box(x - half, y - half, x + half, y + half))

    def side_for(self, text: str, x: float, y: float, *, is_needed: bool) -> Side | None:
        """None if no side is free, unless the label `is_needed`. It then goes where it covers the least."""
        boxes = _boxes_around(x, y, len(text) * _LETTER_WIDTH + _CLEARANCE)
        side = min(boxes, key=lambda each: self._covered_by(boxes[each]))
        if self._covered_by(boxes[side]) and not is_needed:
            return None
        self._labels.append(boxes[side])
        return side

    def _covered_by(self, box: _Box) -> int:
        outside = box.overlap(box) - box.overlap(self._frame)
        unreadable = outside + sum(map(box.overlap, self._labels))
        return round(_WORSE_THAN_A_MARKER * unreadable + sum(map(box.overlap, self._markers)))


def _boxes_around(x: float, y: float, width: float) -> dict[Side, _Box]:
    return {
        "right": _Box(x + _CLEARANCE, y - _HEIGHT / 2, x + _CLEARANCE + width, y + _HEIGHT / 2),
        "left": _Box(x - _CLEARANCE - width, y - _HEIGHT / 2, x - _CLEARANCE, y + _HEIGHT / 2),
        "above": _Box(x - width / 2, y + _CLEARANCE, x + width / 2, y + _CLEARANCE + _HEIGHT),
        "below": _Box(x - width / 2, y - _CLEARANCE - _HEIGHT, x + width / 2, y - _CLEARANCE),
    }
