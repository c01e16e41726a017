"""One colour and dash for each method, everywhere.

The main hues are Okabe and Ito's colour-blind-safe set, without black and yellow so that they suit both themes. A hue
tells the kind of solution: the cool ones are secular, the warm ones have short-period terms, green is the numerical
optimum, and the pinks and grey are other integrated trajectories. One paper's theories, which are compared with each
other, differ in hue. Methods of a similar hue differ in dash.
"""

from explorer import methods
from explorer.analysis.impulsive import IMPULSES
from explorer.app.plots.drawing import DASHES, INK, MUTED, Style

BLUE, ORANGE, GREEN, VERMILION, PINK, SKY = "#1f7fc4", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
_PURPLE, _TURQUOISE, _BROWN, _MAGENTA, _TAUPE = "#9750f0", "#00c4c0", "#9c6b3c", "#d630b8", "#968a88"
TARGET = "#4a7be8"  # the target orbit and its handles
# The thrust's three directions. No method has these hues, and each is lettered wherever it is drawn.
THRUST_COLOURS = {"R": "#d6478f", "S": "#7b68ee", "W": "#b8930a"}
APSIS_COLOURS = {"apoapsis": "#2a9db0", "periapsis": "#c2783c"}
BURN, COAST, SHADOW, SUN = "#f0642d", "#7f93a8", "#6a55d8", "#d9a400"  # for an engine that can stop

_BODY_COLOURS = {
    "mercury": "#9c9188",
    "venus": "#dcc07f",
    "earth": "#2f7fd6",
    "moon": "#a9adb5",
    "mars": "#cf6a3d",
    "jupiter": "#cfa274",
    "sun": "#f7b420",
}
_OWN_LAWS = ("#8e5bd0", "#d9480f", "#5c7cfa", "#c2255c")  # for the users' laws in one plot, in turn
_STYLES = {
    "tangential": Style("#8a9a1b", "dashed", 2.2),
    "q-law": Style("#d62839", "dashdot", 2.2),
    IMPULSES: Style("#b83fd0", "solid", 2.6),
    "averaged": Style(BLUE, "dotted", 2.4),
    "edelbaum": Style(SKY, "dotdash", 2.2),
    "circular-secular": Style(_PURPLE, "dashed", 2.4),
    "circular-precessing": Style(_TURQUOISE, "dotdash", 2.2),
    "coplanar-secular": Style(SKY, "dashdot", 2.2),
    "coaxial-secular": Style(SKY, "dashed", 2.2),
    "complete": Style(VERMILION, "dotdash"),  # with gaps, since it lies on top of `exact`
    "coaxial-linear": Style(_BROWN, "dashed"),
    "circular-complete": Style(ORANGE, "dashdot"),
    "coaxial-complete": Style(ORANGE, "solid"),
    "exact": Style(GREEN, "solid"),
    "adjoint-published": Style(_TAUPE, "dotted"),
    "adjoint": Style(_MAGENTA, "solid"),
    "feedback": Style(PINK, "dotdash"),
    "exact-ignoring-j2": Style(PINK, "dashdot"),
    "coaxial-numerical": Style(PINK, "dashed"),
}
# Lessons point to curves by these released names. The page shows the field's terms for them.
_CURVE_TITLES = {
    "price": "tangent of slope λₐ",
    "least time": "minimum time",
    "no shadow": "without eclipses",
    "shadow": "eclipse",
    "same shape": "constant e",
    "size": "part that changes a",
    "shape": "part that changes e",
    "push": "impulse",
    "nodes": "line of nodes",
    "raan": "RAAN Ω",
    "argp": "argument of periapsis ω",
    "anomaly": "true anomaly",
    IMPULSES: "Impulses",
}
_ON_WHITE = {INK: "#1c2533", MUTED: "#556173"}
_HUES_BY_KIND = {"averaged": SKY, "complete": ORANGE, "exact": PINK}


def style_of(method: str) -> Style:
    """Return a method's line style. A method that is not listed gets the hue of its kind."""
    kind = methods.REGISTRY[method].general if method in methods.REGISTRY else "exact"
    return _STYLES.get(method) or Style(_HUES_BY_KIND[kind], "dashdot", 2.6)


def own_law_style(index: int) -> Style:
    turn, hue = divmod(index, len(_OWN_LAWS))
    return Style(_OWN_LAWS[hue], ("dashdot", "solid", "dotted")[turn % 3], 2.2)


def colour_of_body(name: str, otherwise: str = "#7f9cc0") -> str:
    return _BODY_COLOURS.get(name, otherwise)


def colour_on_white(color: str) -> str:
    return _ON_WHITE.get(color, color)


def title_of(name: str) -> str:
    """Return the title of a method or a curve on the page. Any other name is returned unchanged."""
    return methods.REGISTRY[name].title if name in methods.REGISTRY else _CURVE_TITLES.get(name, name)


def hover_text(label: str) -> str:
    """Return a curve's label with titles for its names, as in "Exact − Secular" or "Exact, mean"."""
    name, comma, rest = label.partition(",")
    return " − ".join(map(title_of, name.split(" − "))) + comma + rest


def swatch(method: str) -> str:
    return sample_of(style_of(method))


def sample_of(style: Style) -> str:
    dashes = " ".join(map(str, DASHES[style.dash])) or "none"
    line = f'<path d="M0 4H24" stroke="{style.color}" stroke-width="3" stroke-dasharray="{dashes}"/>'
    return f'<svg class="swatch" width="24" height="8" aria-hidden="true">{line}</svg>'
