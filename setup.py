"""What pyproject.toml cannot say: where the grammar ships, and that the accelerator is optional."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

extensions = cythonize(
    [
        Extension(f"express_meta.accelerator.{source.stem}", [source.as_posix()])
        for source in sorted(Path("express_meta/accelerator").glob("*.pyx"))
    ],
    build_dir="build/cython",
    include_path=["."],
)
for extension in extensions:
    extension.optional = True  # Without a C compiler the install goes on, and pure Python runs.

setup(
    packages=[*find_packages(include=["express_meta*"]), "express_meta.grammars"],
    package_dir={"express_meta.grammars": "grammars"},
    ext_modules=extensions,
    options={"build_ext": {"parallel": os.cpu_count()}},
)
