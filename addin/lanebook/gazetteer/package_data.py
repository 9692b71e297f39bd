"""The data files of the packages that Lanebook depends on."""

from importlib.util import find_spec
from pathlib import Path


def data_file(package: str, name: str) -> Path:
    """Found without importing the package, whose own loaders read the whole world to answer for one country."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {package!r}", name=package)
    return Path(spec.origin).parent / name


def lines_of(package: str, name: str) -> list[str]:
    return data_file(package, name).read_text(encoding="utf-8").removesuffix("\n").split("\n")
