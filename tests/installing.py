"""Install a copy of the project as a reader would, away from the checkout."""

import shutil
import subprocess
import sys

from .curves import ROOT


def run(*command, **options):
    return subprocess.check_output(command, text=True, **options)


def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", source / "dist", source)
    return next(source.glob("dist/*.whl"))


def git_url(source):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for action in ["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]:
        run(*git, *action)
    return f"git+{source.as_uri()}"


def install(package, folder):
    """Install ``package(source)``, without its dependencies, and return where it went."""
    source, site = folder / "source", folder / "site"
    for name in "phodcos_core", "book/kit":
        shutil.copytree(ROOT / name, source / name)
    for name in "pyproject.toml", "README.md", "LICENSE", ".gitignore":
        shutil.copy(ROOT / name, source)
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, package(source))
    return site
