"""Imitates on any system what Windows does with drives and open files."""

import os
from pathlib import Path

import commands


def hold(monkeypatch, *files):
    """As Word and Acrobat do: neither such a file nor a folder that has it can be renamed, replaced or deleted."""
    held = {path.stat().st_ino for path in files}

    def is_held(path, dir_fd):
        if dir_fd is not None:
            return os.stat(path, dir_fd=dir_fd).st_ino in held
        return any(each.is_file() and each.stat().st_ino in held for each in [Path(path), *Path(path).rglob("*")])

    def refusing(act):
        def refuse(*paths, **options):
            if any(is_held(path, options.get("dir_fd")) for path in paths):
                raise PermissionError(13, "The file is being used by another process", str(paths[0]))
            return act(*paths, **options)

        return refuse

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    monkeypatch.setattr("broodbook.files.PAUSES", (0,))


def heed_read_only(monkeypatch):
    """A read-only file cannot be deleted, whoever asks."""
    unlink = os.unlink

    def refuse(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & 0o200:
            raise PermissionError(13, "Access is denied", str(path))
        unlink(path, dir_fd=dir_fd)

    monkeypatch.setattr(os, "unlink", refuse)


def drives(monkeypatch, *folders):
    """Each folder is a drive, and no relative path leads from one to another."""
    relpath = os.path.relpath

    def drive(path):
        return next((each for each in folders if Path(path).absolute().is_relative_to(each)), None)

    def on_one_drive(path, start=None):
        if drive(path) != drive(start or Path.cwd()):
            raise ValueError("path is on mount 'Z:', start on mount 'C:'")
        return relpath(path, start or Path.cwd())

    monkeypatch.setattr(os.path, "relpath", on_one_drive)


def work_on_mapped_drive(monkeypatch, letter, share):
    """The working folder is known by its letter, and resolves to the share."""
    if not letter.exists():
        letter.symlink_to(share)
    monkeypatch.chdir(share)
    monkeypatch.setattr(Path, "cwd", lambda *_: letter)


def run(folder, imitation, *arguments):
    """A command in a process of its own, as a build needs. `imitation` calls the functions above, with `patch`."""
    setup = f"import pytest; from windows import *; patch = pytest.MonkeyPatch(); {imitation}"
    return commands.run(folder, *arguments, setup=setup)
