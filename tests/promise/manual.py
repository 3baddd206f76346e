"""Reads the code that a release's manual shows."""

import re
from pathlib import Path


def text_of(release: Path) -> str:
    return "\n".join(page.read_text() for page in [release / "README.md", *sorted(release.glob("docs/*.md"))])


def blocks(release: Path, language: str) -> list[str]:
    found: list[str] = re.findall(rf"^```{language}\n(.*?)^```", text_of(release), re.MULTILINE | re.DOTALL)
    assert found, f"the manual shows no {language}"
    return found
