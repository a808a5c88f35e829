"""Length-based fish stock assessment: plain functions, and live panels for Jupyter.

`__init__.pyi` lists the public names. Each is imported on first use.
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
