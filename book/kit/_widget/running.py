"""Which cell is running.

Shift+Enter on a widget runs the widget's cell again. What must outlast that is kept by cell.
"""

from IPython import get_ipython


def running_cell() -> str | None:
    """Its id, where the front end sends one."""
    request = getattr(get_ipython(), "parent_header", {})
    return request.get("metadata", {}).get("cellId")
