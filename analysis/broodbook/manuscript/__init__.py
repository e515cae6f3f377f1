"""The Sphinx extension, and the writers of the site, the PDF and the Word file. Knows nothing of salmon."""

from typing import Any


def setup(app: Any) -> dict[str, Any]:
    """Sphinx's entry point: _config.yml lists `broodbook.manuscript` among its extensions."""
    from broodbook.manuscript.extension import register

    return register(app)
