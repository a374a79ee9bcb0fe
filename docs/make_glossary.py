"""Rewrite glossary.md from the reports' own source: ``python -m docs.make_glossary``."""

from pathlib import Path

from fuzzydata.clustering._present.glossary import entries

PAGE = Path(__file__).with_name("glossary.md")
HEAD = """<!-- Edit clustering/_present/glossary.py, then run: python -m docs.make_glossary -->

# Glossary

A [report](reports.md) ends with the entries for the terms that it uses.
"""


def page() -> str:
    """The glossary as Markdown, with a table under each heading."""
    parts = [HEAD]
    for heading, section in entries().items():
        ordered = sorted(section, key=lambda entry: entry.term.casefold())
        rows = "".join(f"| **{term}** | {text} |\n" for term, text in ordered)
        parts.append(f"## {heading}\n\n| term | meaning |\n|---|---|\n{rows}")
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
