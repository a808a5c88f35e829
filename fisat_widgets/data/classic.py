"""The textbooks' classic data sets. They are other people's, and are downloaded on request."""

import errno
import hashlib
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.reading.lengths import read_length_frequency
from fisat_widgets.data.reading.r_files import r_frames, unpacked
from fisat_widgets.data.reading.tables import read_table
from fisat_widgets.errors import InputError
from fisat_widgets.warning import note

FOLDER_VARIABLE = "FISAT_WIDGETS_DATA"
CREDIT = "The files are those of the R package TropFishR (GPL-3), github.com/tokami/TropFishR."
ADDRESS = (
    "https://raw.githubusercontent.com/tokami/TropFishR/"
    "8dfb37a34f24eac795279f44821d0f776eea9b62/data/"
)
_SECONDS_TO_WAIT = 20
_SHA256 = {
    "alba": "9c3bc323451cac7a36b07b934326a88bb574488ec3979a919e4ff4808cb8afbf",
    "bream": "d5ecdea97f2efb97cb8da9bf5e15c8bf38efe430fa3fa845c0ad3a40e1196d02",
    "gillnet": "9c2fea68a5da689def24fb38676e6e8f771ce48b89727da757daf4ec0c55f3a9",
    "goatfish": "9416d410e4e54aed1fb79e89306e988a7d62614daccf1a4d60afeb379a276733",
    "hake": "95a97759bdd8e43ef8aa8827a88ac2509eb19b3544f6a66ed16e93ef1fad2208",
    "shrimps": "50e14839c6c1a7763fc055a3ae8343e6ddfcb1aaf9134a6be35dc399b3731e94",
    "synLFQ1": "e17043039b067e689e25c2ba131f073f94d189154ec98439f504789d16d11687",
    "synLFQ3": "56cc98c07d926599470891722b28777677be7bf392140edb31c9a718be5cf6cc",
    "tilapia": "f6e004d2b03e4a113f257e611e41a6b26373bf7206e2be785e23765d82186454",
    "trawl_fishery_Java": "05a719898177c2188f94d73812c67f36918e2dcea86a2a85e85065c62e00f081",
    "whiting": "ec90bfafbfa98dbda73c84bc1264a8141c3155edccb0c2a3befa2697b1ca46ab",
}


@dataclass(frozen=True)
class ClassicSet:
    """kind: "length_frequency", one of `read_table`'s kinds, or "fishery" for F and prices."""

    title: str
    credit: str
    file: str
    kind: str = "length_frequency"
    unit: str | None = "cm"


_MANUAL = "Sparre & Venema 1998"
SETS = {
    "clam": ClassicSet("Clam, Abra alba", "Brey, Soriano & Pauly 1988", "alba", unit="mm"),
    "goatfish": ClassicSet("Goatfish, Upeneus vittatus, Manila Bay", "Ziegler 1979", "goatfish"),
    "hake": ClassicSet("Hake off Senegal, in thousands", _MANUAL, "hake"),
    "modal_progression": ClassicSet("Modal progression, a constructed example", _MANUAL, "synLFQ1"),
    "wetherall": ClassicSet("Wetherall plot, a constructed example", _MANUAL, "synLFQ3"),
    "hake_fishery": ClassicSet(
        "Hake off Senegal: F and price by length", _MANUAL, "hake", "fishery"
    ),
    "shrimp": ClassicSet(
        "Kuwait shrimp: F, weight and price by age",
        "Garcia & van Zalinge 1982",
        "shrimps",
        "fishery",
        None,
    ),
    "whiting": ClassicSet("North Sea whiting", "ICES 1981", "whiting", "catch_at_age", None),
    "tilapia": ClassicSet("Tilapia in two gillnets", "Garrod 1961", "tilapia", "gillnet"),
    "gillnet": ClassicSet("Eight gillnets", "Holt 1963; Millar & Holst 1997", "gillnet", "gillnet"),
    "bream": ClassicSet("Bream, Nemipterus japonicus, 4 cm mesh", "Jones 1976", "bream", "codend"),
    "java_trawl": ClassicSet(
        "Trawl fishery off Java", "Dwiponggo 1979", "trawl_fishery_Java", "catch_effort", None
    ),
}
_FISHERY_COLUMNS = {
    "midLengths": "length",
    "meanWeight": "weight",
    "meanValue": "price",
    "FM": "f",
}


def classic_folder() -> Path:
    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(chosen).expanduser()
    import pooch

    return Path(pooch.os_cache("fisat-widgets"))


def whole_file(name: str, sha256: str) -> bytes | None:
    """What a file of the folder holds; None unless it is there and whole."""
    try:
        content = (classic_folder() / name).read_bytes()
    except OSError:
        return None
    return content if hashlib.sha256(content).hexdigest() == sha256 else None


def _content(file: str) -> bytes | None:
    return whole_file(f"{file}.rda", _SHA256[file])


def is_downloaded() -> bool:
    return all(map(_content, _SHA256))


def classic_data_sets() -> pd.DataFrame:
    """The classic data sets by name: title, kind, credit, and whether each is on this computer."""
    rows = [
        (each.title, each.kind, each.credit, bool(_content(each.file))) for each in SETS.values()
    ]
    return pd.DataFrame(rows, pd.Index(SETS, name="name"), ["title", "kind", "credit", "present"])


def download_classic_data(*, progress: Callable[[float], object] | None = None) -> Path:
    """Download the classic data sets that are not here yet (4 kB in all), and give their folder.

    That is the user's cache, or the folder that the variable FISAT_WIDGETS_DATA names.

    Parameters
    ----------
    progress
        Called with the fraction done. It cancels the work by raising.
    """
    absent = [file for file in _SHA256 if not _content(file)]
    for done, file in enumerate(absent, 1):
        download(f"{ADDRESS}{file}.rda", f"{file}.rda", _SHA256[file])
        if progress:
            progress(done / len(absent))
    return classic_folder()


def download(address: str, name: str, sha256: str) -> None:
    """Get one file into the folder, or say why not."""
    import pooch
    import requests

    folder = classic_folder()
    by_hand = f"or save {address} as {name} in a folder, and name that in {FOLDER_VARIABLE}."
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True
    try:
        downloader = pooch.HTTPDownloader(timeout=_SECONDS_TO_WAIT)
        pooch.retrieve(address, f"sha256:{sha256}", name, folder, downloader=downloader)
    except requests.HTTPError as error:
        raise InputError(
            f"The server refused {name} ({error}). Try later, {by_hand}", code="download_refused"
        ) from None
    except requests.RequestException:
        raise InputError(
            f"There is no connection to the internet, or it is blocked, so {name} was "
            f"not downloaded. Try again when connected, {by_hand}",
            code="no_connection",
        ) from None
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            text = f"The disk that holds {folder} is full. Make room on it, and try again."
            raise InputError(text, code="disk_full") from None
        raise InputError(
            f"{folder} cannot be written to. Name another in {FOLDER_VARIABLE}.",
            code="cannot_write",
        ) from None
    except ValueError:
        raise InputError(
            f"What arrived for {name} fails its checksum, and was thrown away. If the network "
            f"asks you to sign in, do so and try again, {by_hand}",
            code="wrong_checksum",
        ) from None
    finally:
        logger.disabled = was_disabled


def classic_data(name: str) -> LengthFrequency | pd.DataFrame:
    """A classic data set, once `download_classic_data()` has got it. This never downloads.

    Length frequencies: "clam", "goatfish", "hake", "modal_progression", "wetherall".
    Frames as from `read_table`: "whiting", "tilapia", "gillnet", "bream", "java_trawl".
    Frames with `f` and `price`: "hake_fishery" (by `length`, with `count`) and "shrimp" (by `age`
    in years, with `weight`). A frame's `attrs["parameters"]` holds any published M, L∞, K, a and b.

    Parameters
    ----------
    name
        One of the names above.
    """
    chosen = SETS[checks.one_of("name", name, SETS)]
    content = _content(chosen.file)
    if content is None:
        raise InputError(
            f"{chosen.file}.rda is not in {classic_folder()}, or is damaged. Get the classic data "
            "with fw.download_classic_data(), the command 'fisat-widgets download', or the "
            "button in the data panel.",
            code="not_downloaded",
        )
    credit = note("credit", f"Data: {chosen.credit}. {CREDIT}")
    if chosen.kind == "length_frequency":
        data = read_length_frequency(content, unit=chosen.unit, name=chosen.title)
        undated = [each for each in data.notes if each.code == "nominal_date"]
        return data.replace(notes=(credit, *undated), plus_group=name == "hake")
    (stored,) = r_frames(unpacked(content), {}).values()
    frame = _fishery(stored) if chosen.kind == "fishery" else read_table(content, chosen.kind)
    parameters = {key.lower(): value for key, value in stored.attrs.items()}
    frame.attrs |= {"name": chosen.title, "notes": (credit,), "parameters": parameters}
    frame.attrs |= {"unit": chosen.unit} if chosen.unit else {}
    return frame


def _fishery(stored: pd.DataFrame) -> pd.DataFrame:
    frame = stored.dropna().rename(columns=_FISHERY_COLUMNS)
    frame.attrs = {}
    return frame.assign(age=frame["age"] / 12) if "age" in frame else frame
