"""A delimited table, between its titles and its footer."""

from .._tables import Request, Table, count_values, is_report, skipped_rows
from .footer import footer_start
from .header import find_header
from .numbered_header import numbered_header
from .shape import Shape, detect_shape, shape_under
from .splitting import TextBody
from .text import Lines


def find_table(content: Lines, comments: Lines, request: Request) -> Table:
    """Locate the header and the footer. Every line between is data, so none can be skipped."""
    wanted = {item.casefold() for item in request.values() if isinstance(item, str)}
    shape = detect_shape(content)
    header = find_header(content, comments, shape, wanted)
    if shape.is_spaced and not _counts_parts_of_dates(header.names, shape, request):
        splitter = shape.splitter.joining_dates(shape.sample)
        if splitter.date_runs:
            shape = shape_under(splitter, content)
            header = find_header(content, comments, shape, wanted)
    if not header.names:
        header = numbered_header(content, header.first_row, shape)

    names = header.names or [""] * shape.filled_count
    labels = [name or f"column {number}" for number, name in enumerate(names, start=1)]
    lines = content.between(header.first_row)
    end = footer_start(lines, shape)
    rows = lines.between(0, end)
    if is_report(labels):
        rows = _without_repeated_header(rows, labels, shape)

    doubts = [header.doubt]
    if end < len(lines):
        doubts.append(skipped_rows(TextBody(lines.between(end), shape.splitter, [len(labels)])))
    body = TextBody.of(rows, shape.splitter, [len(labels)], shape.cell_count)
    # Semicolons are how spreadsheets make room for decimal commas.
    return Table(labels, body, doubts=doubts, favours_decimal_comma=shape.splitter.delimiter == ";")


def _counts_parts_of_dates(names: list[str], shape: Shape, request: Request) -> bool:
    """Whether the header, or else columns=, has a column for all that spaces set apart."""
    if names:
        return shape.has_room_for(names)
    asked = [cell for column, cell in enumerate(shape.sample[-1]) if column in request.values()]
    return bool(request) and count_values(asked) == len(request)


def _without_repeated_header(rows: Lines, labels: list[str], shape: Shape) -> Lines:
    """GMAT writes its header again when a propagation or a Report command starts."""
    names = [label.partition(" (")[0] for label in labels]
    kept = Lines()
    for number, text in rows:
        is_header = names[0] in text and shape.cells(text)[: len(names)] == names
        if not is_header:
            kept.add(number, text)
    return kept
