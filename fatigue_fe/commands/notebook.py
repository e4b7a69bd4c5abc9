"""A result in a notebook's cell: its verdict, its main table, its picture, and what to do."""

from html import escape

from fatigue_fe.commands.catalogue import command_for, summary_of
from fatigue_fe.output.banner import banner
from fatigue_fe.records import Result

BORDERS = {"pass": "solid #1b7837", "fail": "solid #b2182b", "none": "dashed #667"}
MOST_ROWS = 20


def sentence(result: Result) -> str:
    """Say in one sentence what a result found."""
    return summary_of(result).verdict


def cell(result: Result) -> str:
    """Write a result as HTML. It is made from the result alone, since the case's files may have changed."""
    summary = summary_of(result)
    verdict = banner(result, summary)
    lines = "<br>".join(map(escape, [verdict.found, *verdict.checks, *verdict.cautions]))
    parts = [
        f'<div style="border: 2px {BORDERS[verdict.state]}; padding: 6px"><b>{verdict.headline}</b><br>{lines}</div>'
    ]
    parts += [f"<p><b>Warning:</b> {escape(warning)}</p>" for warning in result.warnings]
    for grid in [one.untyped() for one in summary.grids if one.rows][:1]:
        head = "".join(f"<th>{escape(text)}</th>" for text in grid.header)
        rows = ["".join(f"<td>{escape(text)}</td>" for text in row) for row in grid.rows[:MOST_ROWS]]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        more = f", the first {MOST_ROWS} rows" if len(grid.rows) > MOST_ROWS else ""
        parts.append(f"<table><caption>{escape(grid.title)}{more}</caption><tr>{head}</tr>{body}</table>")
    draw = command_for(result).parts().picture
    picture = draw(result) if draw else None
    if picture:
        parts.append(f'<img src="{picture.address}" width="720" alt=""><p>{escape(picture.caption)}</p>')
    if summary.to_do:
        parts.append(f"<b>What to do</b><ul>{''.join(f'<li>{escape(str(one))}</li>' for one in summary.to_do)}</ul>")
    return "".join(parts)
