"""How a project file is told from a table."""

KIND = "fisat-widgets project"


def looks_like_project(content: bytes) -> bool:
    """Whether a file is meant as a project, even a damaged or newer one."""
    head = content[:4096]
    return head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and KIND.encode() in head
