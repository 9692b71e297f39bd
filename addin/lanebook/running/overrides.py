"""The caller's settings. This imports nothing heavy, since `regenerate` needs them even where it solves nothing."""

from collections.abc import Mapping
from typing import Any


def overrides(algorithm: Any, time_limit: Any, gap: Any, settings: Mapping[str, Any] | None) -> dict[str, Any]:
    named = {"Algorithm": algorithm, "Time limit": time_limit, "Gap": gap}
    return {**(settings or {}), **{name: value for name, value in named.items() if value is not None}}
