"""Puts the example book, which lies outside the package, into the wheel. All else is in pyproject.toml."""

from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithExample(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            example = Path(self.build_lib, "broodbook", "scaffold", "example")
            for folder in ("chapters", "data"):
                self.copy_tree(folder, str(example / folder))
            for file in ("_config.yml", "_toc.yml"):
                self.copy_file(file, str(example / file))


setup(cmdclass={"build_py": BuildWithExample})
