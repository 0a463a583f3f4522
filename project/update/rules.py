"""A driver's design rules, between two comments in the project's rule file."""

from __future__ import annotations

import re

from .plan import Plan
from .record import Record, digest

VERSION = "(version 1)\n"

_VERSION = re.compile(r"^[ \t\ufeff]*\(\s*version\s+\d+\s*\)\s*", re.MULTILINE)
_IGNORED = re.compile(r'"(?:[^"\\]|\\.)*"|#[^\n]*')


def marked(stem: str, rules: str) -> str:
    """From the text of a rule file, or from its rules alone."""
    body = _VERSION.sub("", rules, count=1).strip()
    return f"# backlit begin: {stem}\n{body}\n# backlit end: {stem}\n"


def rules_digest(block: str) -> str:
    return digest(" ".join(block.split()).encode(errors="surrogateescape"))


def marked_only(plan: Plan, name: str, record: Record) -> bool:
    """Whether the file holds nothing but the rules that we wrote."""
    text = plan.text(name)
    return text is None or rules_digest(_VERSION.sub("", text, count=1)) == record.files.get(name)


def merge_rules(plan: Plan, name: str, record: Record, rules: str) -> str:
    """Returns the digest for the record."""
    block, text = marked(record.stem, rules), plan.text(name) or ""
    ending = "\r\n" if "\r\n" in text else "\n"
    begin, end = (
        re.search(rf"^# backlit {word}: {re.escape(record.stem)}[ \t]*\r?(\n|\Z)", text, re.MULTILINE)
        for word in ("begin", "end")
    )
    found = text[begin.start() : end.end()] if begin and end else ""
    renamed = (written for file, written in record.files.items() if file.endswith(".kicad_dru"))
    last = record.files.get(name) or next(renamed, "")
    if not begin and not end:
        bare = _IGNORED.sub("", text)
        if bare.count("(") != bare.count(")"):
            plan.notes.append(f"The brackets in {name} do not pair up. KiCad ignores all rules until you mend that.")
        elif "(rule" in bare:
            plan.notes.append(f"The driver's rules come last in {name}, and so win. Put any that must win after them.")
        head = text if re.search(r"\(\s*version\b", bare) else VERSION.replace("\n", ending) + text
        plan.put(name, head + ending * (2 - head.endswith("\n")) + block.replace("\n", ending))
    elif begin and end and found and rules_digest(found) in (last, rules_digest(block)):
        if rules_digest(found) != rules_digest(block):
            plan.put(name, text[: begin.start()] + block.replace("\n", ending) + text[end.end() :])
    elif rules_digest(block) != last:
        plan.collisions.append(
            f"You changed the driver's rules in {name}, and so does the design. Yours are kept. To take the new ones, "
            f"delete the lines from 'backlit begin: {record.stem}' to 'backlit end', and put your own rules below."
        )
        return last
    return rules_digest(block)
