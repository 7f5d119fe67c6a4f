"""Run the chapters side by side before Sphinx reads them, and keep the results for the next build.

myst-nb then finds each one in its cache, which knows a chapter by its code cells. It knows nothing
of what they import, so each state of that code has a cache of its own.
"""

import asyncio
import hashlib
import os
import shutil
import sys
import time
from dataclasses import dataclass
from importlib.metadata import distributions
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn, JupyterCacheAbstract
from myst_nb.core.read import create_nb_reader
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from sphinx.errors import SphinxError
from sphinx.util import logging

IMPORTED_FOLDERS = ["phodcos_core", "book/kit", "benchmarks"]
# These start first, or one core would be left to finish them alone.
LONG_CHAPTERS = {"lap", "speed", "limits", "ascent", "approximation-order"}
MOST_KERNELS = 4  # more would only wait for the longest chapter, and take memory
# Each core has a chapter of its own, so threads within NumPy would only compete.
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

_log = logging.getLogger(__name__)


@dataclass
class _Chapter:
    name: str
    file: Path
    notebook: NotebookNode


class ChapterError(SphinxError):
    category = "These chapters failed, as shown above"


def _fingerprint(root: Path) -> str:
    """Changes with anything that a chapter can import: our code, a package, or Python."""
    digest = hashlib.sha256(sys.version.encode())
    peers = os.path.join(sys.prefix, "peers")  # see `make peers`
    packages = {f"{each.name} {each.version}" for each in distributions(path=[*sys.path, peers])}
    digest.update(repr(sorted(packages)).encode())
    for folder in IMPORTED_FOLDERS:
        for file in sorted((root / folder).rglob("*.*")):
            if file.suffix in {".py", ".js", ".css"}:
                digest.update(file.relative_to(root).as_posix().encode())
                digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def _choose_cache(app: Any, config: Any) -> None:
    caches = Path(app.outdir).parent / ".jupyter_cache"
    current = caches / _fingerprint(Path(app.srcdir))
    for outdated in set(caches.glob("*/")) - {current}:
        shutil.rmtree(outdated)
    config.nb_execution_cache_path = str(current)


def _chapters(env: Any, names: list[str]) -> list[_Chapter]:
    """Those of the named pages that have code to run."""
    chapters = []
    for name in names:
        file = Path(env.doc2path(name))
        text = file.read_text(encoding="utf-8")
        if reader := create_nb_reader(str(file), env.myst_config, env.mystnb_config, text):
            chapters.append(_Chapter(name, file, reader.read(text)))
    return chapters


def _is_cached(chapter: _Chapter, cache: JupyterCacheAbstract) -> bool:
    try:
        cache.match_cache_notebook(chapter.notebook)
    except KeyError:
        return False
    return True


async def _execute(chapter: _Chapter, config: Any) -> None:
    """Run a chapter in an empty folder, as its download would be, unless it has no download."""
    with TemporaryDirectory() as empty:
        folder = chapter.file.parent if chapter.name in config.pages_that_need_a_clone else empty
        client = NotebookClient(
            chapter.notebook,
            timeout=config.nb_execution_timeout,
            record_timing=False,  # the times would become part of the cache's key
            resources={"metadata": {"path": str(folder)}},
        )
        await client.async_execute(env=os.environ | ONE_THREAD)


async def _run_all(chapters: list[_Chapter], cache: JupyterCacheAbstract, config: Any) -> None:
    """A failure stops no other chapter, so that the next build has only the failed ones to run."""
    failed = []
    cores = asyncio.Semaphore(min(os.cpu_count() or 1, MOST_KERNELS))

    async def run(number: int, chapter: _Chapter) -> None:
        async with cores:
            _log.info(f"[{number}/{len(chapters)}] Running {chapter.name}")
            began = time.perf_counter()
            try:
                await _execute(chapter, config)
            except CellExecutionError as error:
                _log.info(f"        Failed in {chapter.name}\n{error}")
                failed.append(chapter.name)
                return
            bundle = CacheBundleIn(chapter.notebook, str(chapter.file))
            cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
            _log.info(f"        Ran {chapter.name} in {time.perf_counter() - began:.0f} s")

    await asyncio.gather(*(run(number, chapter) for number, chapter in enumerate(chapters, 1)))
    if failed:
        raise ChapterError(", ".join(sorted(failed)))


def _run_changed_chapters(app: Any, env: Any, names: list[str]) -> None:
    cache = get_cache(app.config.nb_execution_cache_path)
    changed = [chapter for chapter in _chapters(env, names) if not _is_cached(chapter, cache)]
    changed.sort(key=lambda chapter: chapter.file.stem not in LONG_CHAPTERS)
    asyncio.run(_run_all(changed, cache, app.config))


def setup(app: Any) -> dict[str, bool]:
    os.environ["PHODCOS_FIGURES"] = "published"  # the notebooks' kernels inherit this
    app.connect("config-inited", _choose_cache)
    app.connect("env-before-read-docs", _run_changed_chapters)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
