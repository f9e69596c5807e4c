"""How a method looks, the same in every figure and every report."""

import hashlib

#: Okabe and Ito's palette, which colour-blind readers can tell apart.
_PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#000000")
#: Shapes repeat the colours' message for print in grey.
MARKERS = ("o", "s", "^", "v", "D", "P", "X", "<", ">", "p", "h", "*")
_PAPER = ("dfl", "advb", "vb1", "vb2", "unconstrained")
_OTHERS = ("#D55E00", "#56B4E9", "#332288", "#999933", "#882255", "#777777")
_KNOWN = ("constrained", "unaware", "treat-all", "treat-none")


def look(method: str) -> tuple[str, int]:
    """A method's colour and the position of its marker, from its name alone."""
    if method in _PAPER:
        return _PALETTE[_PAPER.index(method)], _PAPER.index(method)
    if method in _KNOWN:
        return _OTHERS[_KNOWN.index(method)], len(_PAPER) + _KNOWN.index(method)
    first, second = hashlib.sha256(method.encode()).digest()[:2]
    return _OTHERS[first % len(_OTHERS)], 9 + second % 3
