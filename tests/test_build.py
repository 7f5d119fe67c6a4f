"""The build runs what changed, and only that. A book of two short chapters stands for ours."""

import os
import re
import shutil
import subprocess

import nbformat
import yaml

from .curves import ROOT

# Each chapter waits for the other to have started, which takes two at once.
CHAPTER = """
import pathlib, runpy, time
root = pathlib.Path({root!r})
(root / "{name}.started").touch()
while len([*root.glob("*.started")]) < {together}:
    time.sleep(0.05)
core = runpy.run_path(root / "phodcos_core/value.py")["value"]
kit = runpy.run_path(root / "book/kit/value.py")["value"]
print("The result is", {factor} * core / kit)
"""


def write(file, text):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)


def write_chapter(root, name, factor):
    code = CHAPTER.format(root=str(root), name=name, factor=factor, together=min(2, os.cpu_count()))
    cells = [nbformat.v4.new_markdown_cell(f"# {name}"), nbformat.v4.new_code_cell(code)]
    kernel = {"name": "python3", "display_name": "Python 3"}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, root / f"{name}.ipynb")


def build(root):
    command = ["jupyter-book", "build", root, "--warningiserror"]
    return subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def chapters_run(root):
    done = build(root)
    assert done.returncode == 0, done.stdout
    assert "Executing notebook" not in done.stdout  # as myst-nb would, after a miss in the cache
    return set(re.findall(r"\] Running (\w+)", done.stdout))


def results(root):
    pages = [(root / f"_build/html/{name}.html").read_text("utf-8") for name in ("one", "two")]
    return [float(re.search(r"The result is ([\d.]+)", page)[1]) for page in pages]


def test_an_edit_runs_the_chapters_that_it_can_change(tmp_path):
    config = yaml.safe_load((ROOT / "_config.yml").read_text())
    config["execute"]["timeout"] = 60
    del config["sphinx"]["local_extensions"]["phodcos_site"]  # it needs our pages
    config["sphinx"]["config"] = {}
    write(tmp_path / "_config.yml", yaml.safe_dump(config))
    write(tmp_path / "_toc.yml", "format: jb-book\nroot: one\nchapters: [{file: two}]")
    shutil.copytree(ROOT / "book/_ext", tmp_path / "book/_ext")
    write(tmp_path / "phodcos_core/value.py", "value = 1")
    write(tmp_path / "book/kit/value.py", "value = 1")
    write_chapter(tmp_path, "one", factor=1)
    write_chapter(tmp_path, "two", factor=2)
    assert chapters_run(tmp_path) == {"one", "two"}

    write_chapter(tmp_path, "two", factor=3)
    assert chapters_run(tmp_path) == {"two"}
    assert results(tmp_path) == [1, 3]

    write(tmp_path / "phodcos_core/value.py", "value = 10")
    assert chapters_run(tmp_path) == {"one", "two"}
    assert results(tmp_path) == [10, 30]

    write(tmp_path / "book/kit/value.py", "value = 0")
    failed = build(tmp_path)
    assert failed.returncode != 0
    assert re.search(r"(?s)ZeroDivisionError.*These chapters failed.*one, two", failed.stdout)
