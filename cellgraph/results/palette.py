"""The colour of each cell, the same in every picture, page and export."""

# From the colour-blind-safe sets of Okabe and Ito and of Paul Tol, picked, and the green and pink
# shifted, so that no two are equally dark: they stay apart on a grey printer too.
_BASE = ("#0072b2", "#e69f00", "#3a9a4a", "#332288", "#f0e442", "#882255", "#88ccee", "#d283af")

# Multiples of it, modulo 1, never repeat and spread evenly.
_GOLDEN = (5**0.5 - 1) / 2

BLACK, WHITE = "#000000", "#ffffff"
SHARED_COLOR = "#999999"


def cell_color(cell: int | None) -> str:
    """Return the colour of a cell by its number, or the grey of shared machines for `None`.

    After eight cells the hues come round again, each time in another shade.

    >>> cell_color(1), cell_color(9)
    ('#0072b2', '#4f9eca')
    """
    if cell is None:
        return SHARED_COLOR
    lap, place = divmod(cell - 1, len(_BASE))
    if not lap:
        return _BASE[place]
    return mix(_BASE[place], WHITE if lap % 2 else BLACK, 0.5 * (lap * _GOLDEN % 1))


def line_color(cell: int | None) -> str:
    """Return `cell_color`, darkened if a thin line of it would be lost on white."""
    color = cell_color(cell)
    return mix(color, BLACK, max(0.0, 0.6 * (luminance(color) - 0.4)))


def cell_tint(cell: int | None) -> str:
    """Return a pale `cell_color`, as a background for black text."""
    return mix(cell_color(cell), WHITE, 0.8)


def text_color(background: str) -> str:
    """Return black or white, whichever has more contrast with `background`."""
    # At this luminance the two contrast ratios of WCAG 2 are equal.
    return BLACK if luminance(background) > 0.179 else WHITE


def mix(color: str, other: str, amount: float) -> str:
    """Return `color` with `amount`, from 0 to 1, of `other` mixed in."""
    channels = zip(rgb(color), rgb(other), strict=True)
    return "#" + bytes(round(a + (b - a) * amount) for a, b in channels).hex()


def rgb(color: str) -> tuple[int, int, int]:
    """Return the channels of `#rrggbb`, each from 0 to 255."""
    red, green, blue = bytes.fromhex(color[1:])
    return red, green, blue


def luminance(color: str) -> float:
    """Return the relative luminance of an sRGB colour, from 0 (black) to 1 (white)."""
    red, green, blue = (
        value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
        for value in (channel / 255 for channel in rgb(color))
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
