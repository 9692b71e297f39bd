"""The scripts and styles that go into the page, and the policy that lets nothing else run or load."""

import base64
import hashlib
import re
from dataclasses import dataclass
from importlib.resources import files

_STYLES = ("page", "tables", "charts", "picture", "map", "diagram", "print")
_SCRIPTS = (
    "elements",
    "plan",
    "details",
    "tooltip",
    "labels",
    "backdrop",
    "legend",
    "map",
    "diagram",
    "search",
    "start",
)
"""They share one scope, and the last sets them going."""


@dataclass(frozen=True)
class Bundle:
    styles: list[str]
    scripts: list[str]

    @property
    def policy(self) -> str:
        """A Content-Security-Policy. Even markup that slipped into the page could neither run nor send anything."""
        rules = {
            "default-src": "'none'",
            "style-src": "'unsafe-inline'",
            "script-src": " ".join(map(_digest, self.scripts)) or "'none'",
            "img-src": "data:",
            "base-uri": "'none'",
            "form-action": "'none'",
        }
        return "; ".join(f"{name} {allowed}" for name, allowed in rules.items())


def bundle(*, has_picture: bool, has_map: bool) -> Bundle:
    styles = [_own(f"styles/{name}.css") for name in _STYLES]
    scripts = [_own(f"scripts/{name}.js") for name in _SCRIPTS] if has_picture else []
    if has_map:
        styles.insert(0, _of_leaflet("leaflet.css"))
        scripts.insert(0, _of_leaflet("leaflet.js"))
    return Bundle(styles, scripts)


def _own(name: str) -> str:
    return files("lanebook.html_report").joinpath(name).read_text(encoding="utf-8")


def _of_leaflet(name: str) -> str:
    """Without the pointer to its source map, which a browser's tools would try to fetch."""
    text = files("xstatic.pkg.leaflet").joinpath(f"data/{name}").read_text(encoding="utf-8")
    return re.sub(r"//# sourceMappingURL=\S*", "", text)


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
