"""A program written against a released Lanebook keeps working. The files in `surfaces/` are never changed."""

from tests.formats.surface import FOLDER, facts


def test_all_that_held_in_a_release_still_holds(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    releases = sorted((FOLDER / "surfaces").glob("*.txt"))
    promised = {fact: path.stem for path in releases for fact in path.read_text(encoding="utf-8").splitlines()}
    assert promised
    today = facts(promised)
    broken = [f"{fact} (in {version})" for fact, version in promised.items() if fact not in today]
    assert not broken, "No longer true:\n" + "\n".join(broken)
