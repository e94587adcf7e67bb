"""Keeping a name in a CSV file from running as a formula in a spreadsheet."""

import re

# Leading apostrophes are skipped, so that a name that only looks guarded is guarded in its turn
# and `unguard` can always undo `guard`. A signed number is no formula.
_FORMULA = re.compile(r"'*\s*(?![+-](\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?\Z)[=+\-@].", re.DOTALL)


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run.

    >>> guard("=1+1"), guard("-5"), guard("Lathe")
    ("'=1+1", '-5', 'Lathe')
    """
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """Undo `guard`.

    >>> unguard("'=1+1"), unguard("'t Hooft")
    ('=1+1', "'t Hooft")
    """
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
