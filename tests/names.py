import inspect

import fisat_widgets as fw


def is_result(name):
    """Whether this public name is a kind of result, which methods make and users never do."""
    found = getattr(fw, name)
    return inspect.isclass(found) and issubclass(found, fw.Result)
