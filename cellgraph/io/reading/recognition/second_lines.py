"""Headers that have a second line, of units or of subheadings."""

from cellgraph.io.reading.recognition.headings import NAME_ROLES, Heading, key, read_heading
from cellgraph.io.reading.recognition.measures import measure_of, split_measure
from cellgraph.io.reading.recognition.numbers import looks_numeric


def is_second_line(below: dict[int, str], headings: dict[int, Heading]) -> bool:
    """Tell units and subheadings from a first row of data that has words for its numbers."""

    def is_wording(column: int, text: str) -> bool:
        heading = read_heading(text)
        return (
            measure_of(text) is not None
            or text[0] in "(["
            or (bool(heading.meanings) and heading.step is None)
            or (column in headings and text == headings[column].text)
        )

    if not below or any(map(looks_numeric, below.values())):
        return False
    unknown = [column for column, text in below.items() if not is_wording(column, text)]
    names = {c for c, heading in headings.items() if heading.meanings.keys() & set(NAME_ROLES)}
    return len(unknown) * 2 <= len(below) and names.isdisjoint(unknown)


def join_lines(above: str, below: str) -> str:
    """Return one heading for two lines, such as `Run` over `time` or `Time (h)` over `Setup`."""
    if key(below) in ("", key(above)):
        return above
    if measure_of(below) is None and read_heading(below).meanings:
        if read_heading(f"{above} {below}").meanings:
            return f"{above} {below}"
        if "label" not in read_heading(below).meanings:
            unit = split_measure(above)[1].unit
            return f"{below} ({unit})" if unit else below
    return f"{above} ({below.strip('()[]')})"
