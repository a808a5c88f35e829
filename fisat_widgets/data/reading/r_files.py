"""Now in files/."""

from fisat_widgets.data.reading.files.r_files import r_frames, unpacked

__all__ = ["r_frames", "unpacked"]
