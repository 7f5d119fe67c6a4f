"""What a reader does in JupyterLab."""

import nbformat

from ..curves import ROOT
from .reader import Live

PANEL = "jupyterapp.shell.currentWidget"
KERNEL = f"{PANEL}.sessionContext.session.kernel"


def chapter(name, last=None):
    """The chapter, up to the first code cell that holds the text `last`."""
    notebook = nbformat.read(ROOT / "book" / f"{name}.ipynb", 4)
    if last:
        found = [cell.cell_type == "code" and last in cell.source for cell in notebook.cells]
        del notebook.cells[found.index(True) + 1 :]
    return notebook


class Lab:
    """A page of JupyterLab, whose files are in `home`."""

    def __init__(self, page, home, address):
        self.page, self.home, self.address = page, home, address

    def open(self, name):
        self.page.goto(self.address.format(name=name), wait_until="commit")
        self.page.wait_for_function(
            """window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status
               === "idle" """
        )

    def wait_for_layout(self):
        """JupyterLab renders cells as it finds time, and each can push a heading out of view."""
        self.page.wait_for_function(
            f"""async () => {{
              const {{ widgets }} = {PANEL}.content;
              const heights = () => widgets.map((cell) => cell.node.offsetHeight).join();
              for (let before; before !== heights() || widgets.some((c) => c.isPlaceholder()); ) {{
                before = heights();
                for (let k = 0; k < 30; k++) await new Promise(requestAnimationFrame);
                await new Promise(requestIdleCallback);
              }}
              return true;
            }}"""
        )

    def run_all(self, notebook, name):
        nbformat.write(notebook, self.home / name)
        self.open(name)
        self.command("notebook:run-all-cells")

    def command(self, name):
        self.page.evaluate("(name) => jupyterapp.commands.execute(name).then(() => {})", name)

    def run_from(self, text, command="notebook:run-cell"):
        """Run the first cell that holds the text."""
        self.page.evaluate(
            f"""(text) => {{
              const notebook = {PANEL}.content;
              const holds = (cell) => cell.model.sharedModel.getSource().includes(text);
              notebook.deselectAll();
              notebook.activeCellIndex = notebook.widgets.findIndex(holds);
            }}""",
            text,
        )
        self.command(command)

    def python(self, code):
        self.page.evaluate(
            f"(code) => {KERNEL}.requestExecute({{code}}).done.then(() => {{}})", code
        )

    def figure(self, number=0):
        return Live(self.page.locator(".jp-OutputArea-output:has(.phodcos-live)").nth(number))

    def output(self, text):
        return self.page.locator(".jp-OutputArea-output", has_text=text).last

    @property
    def selection(self):
        """The active cell, and the kinds of all cells. Most of JupyterLab's keys change one."""
        return self.page.evaluate(
            f"[{PANEL}.content.activeCellIndex, {PANEL}.content.widgets.map((c) => c.model.type)]"
        )

    def wait_for_cell(self, index):
        self.page.wait_for_function(f"{PANEL}.content.activeCellIndex === {index}")

    def save_by_key(self):
        """Press Ctrl+S wherever the focus is, and wait until the notebook is saved."""
        self.page.evaluate(
            f"""() => {{
              window.saved = false;
              const note = (_, state) => {{ saved ||= state === "completed" }};
              {PANEL}.context.saveState.connect(note);
            }}"""
        )
        self.page.keyboard.press("Control+s")
        self.page.wait_for_function("saved")

    def upload(self, file):
        with self.page.expect_file_chooser() as chooser:
            self.page.locator(".jp-OutputArea").get_by_role("button", name="Upload").click()
        chooser.value.set_files(file)
