"""Users' text in files made of XML, such as SVG and xlsx."""

import re
from typing import Any

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(value: Any) -> Any:
    """Text with a space for each character that XML forbids; anything else as it is."""
    return _NOT_XML.sub(" ", value) if isinstance(value, str) else value
