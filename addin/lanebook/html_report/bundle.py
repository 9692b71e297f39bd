"""The scripts and styles that go into the page, and the policy that lets nothing else run or load."""

import base64
import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files

_STYLES = ("page", "tables", "charts", "picture", "map", "diagram", "print")
_FIRST_SCRIPTS = ("elements", "plan", "details", "tooltip", "search")
_MAP_SCRIPTS = ("backdrop", "marks", "labels", "lanes", "legend", "map")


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


def bundle_for(picture_kind: str | None) -> Bundle:
    """The scripts share one scope, and the last sets them going. A page without a picture needs none."""
    styles = [_own(f"styles/{name}.css") for name in _STYLES]
    if picture_kind is None:
        return Bundle(styles, [])
    if picture_kind == "diagram":
        return Bundle(styles, _scripts(["diagram"]))
    return Bundle([_of_leaflet("leaflet.css"), *styles], [_of_leaflet("leaflet.js"), *_scripts(_MAP_SCRIPTS)])


def _scripts(for_the_picture: Sequence[str]) -> list[str]:
    return [_own(f"scripts/{name}.js") for name in (*_FIRST_SCRIPTS, *for_the_picture, "start")]


def _own(name: str) -> str:
    return files("lanebook.html_report").joinpath(name).read_text(encoding="utf-8")


def _of_leaflet(name: str) -> str:
    """Without the pointer to its source map, which a browser's tools would try to fetch."""
    text = files("xstatic.pkg.leaflet").joinpath(f"data/{name}").read_text(encoding="utf-8")
    return re.sub(r"//# sourceMappingURL=\S*", "", text)


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
