"""What a document is made of. Each block is plain JSON, which templates/blocks.typ sets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

Block = dict[str, Any]
Style = Literal["strong", "faint", "label", "bad", "doubt"]
Span = str | dict[str, str]
Text = Span | list[Span]
Row = Sequence[Text]
PAD_MM = 0.6  # above and below a row's text


@dataclass(frozen=True)
class Part:
    """Blocks that begin on a new page. Each of its pages carries its name and its flags."""

    name: str
    blocks: Sequence[Block]
    flags: Sequence[str] = ()
    watermark: str = ""
    bookmark: bool = True
    landscape: bool = False


def styled(text: str, style: Style) -> Span:
    return {"text": text, "style": style}


def title(text: str, subtitle: Text = "", stamp: str = "", status: str = "") -> Block:
    """`stamp` is set in a frame at the right, in the colour of `status`."""
    return {"kind": "title", "text": text, "subtitle": subtitle, "stamp": stamp, "status": status}


def heading(text: str) -> Block:
    return {"kind": "heading", "text": text}


def paragraph(text: Text) -> Block:
    return {"kind": "paragraph", "text": text}


def remark(text: Text) -> Block:
    """A paragraph in small print."""
    return {"kind": "remark", "text": text}


def notice(text: Text, style: Literal["bad", "doubt", "plain"] = "plain") -> Block:
    return {"kind": "notice", "text": text, "style": style}


def facts(rows: Sequence[tuple[str, Text]], label_pct: int, *, roomy: bool = False) -> Block:
    """Names and values. Roomy rows may be filled in by hand."""
    named: list[Row] = [[styled(name, "label"), value] for name, value in rows]
    look = {"size": 8.5, "pad": 1.9 if roomy else PAD_MM}
    return table([], named, f"l{label_pct} l{100 - label_pct}") | look


def table(head: Row, rows: Sequence[Row], columns: str, *, ruled: bool = False) -> Block:
    """`columns` gives each column's alignment and share of the width: "l3 r1 c1".

    A ruled table has lines between its columns, to be filled in by hand.
    """
    return {
        "kind": "table",
        "ruled": ruled,
        "size": 8,
        "pad": 1 if ruled else PAD_MM,
        "head": head,
        "rows": rows,
        "align": [column[0] for column in columns.split()],
        "widths": [float(column[1:]) for column in columns.split()],
    }


def beside(*columns: Sequence[Block], widths: Sequence[float] = ()) -> Block:
    return {"kind": "beside", "columns": columns, "widths": widths or [1] * len(columns)}


def field(label: str, text: Text) -> Block:
    """A line of a form. With no text, it leaves a ruled line to write on."""
    return {"kind": "field", "label": label, "text": text}


def signatures(roles: Sequence[str], captions: Sequence[str]) -> Block:
    """For each role, a ruled place above each caption."""
    return {"kind": "signatures", "roles": roles, "captions": captions}
