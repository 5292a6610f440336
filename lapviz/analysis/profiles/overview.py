"""The clusters as a small table, for Python's prompt and for notebooks."""

from collections.abc import Sequence
from html import escape

from lapviz.analysis.profiles.effects import Profile
from lapviz.base.wording import quoted

_MOST_LISTED = 12


def as_lines(headline: str, profiles: Sequence[Profile], notes: Sequence[str]) -> str:
    rows = [f"{a:>7}  {b:>9}  {c}" for a, b, c in _rows(profiles)]
    return "\n".join([headline, *rows, *notes])


def as_html(headline: str, profiles: Sequence[Profile], notes: Sequence[str]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        shown = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(shown)}</tr>"

    head, *body = _rows(profiles)
    table = line("th", head) + "".join(line("td", cells) for cells in body)
    below = "".join(f"<p><small>{escape(note)}</small></p>" for note in notes)
    # The classes keep a notebook from typesetting the text between two dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(headline)}</b></p>'
        f"<table>{table}</table>{below}</div>"
    )


def _rows(profiles: Sequence[Profile]) -> list[tuple[str, str, str]]:
    rows = [("cluster", "size", "description")]
    for cluster, profile in enumerate(profiles[:_MOST_LISTED]):
        rows.append((str(cluster), f"{profile.size:,}", quoted(profile.description, 120)[1:-1]))
    if rest := profiles[_MOST_LISTED:]:
        rows.append(("…", f"{sum(each.size for each in rest):,}", f"in {len(rest):,} more"))
    return rows
