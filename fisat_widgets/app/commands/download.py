"""`fisat-widgets download`"""

from argparse import ArgumentParser, Namespace

from fisat_widgets.data import classic, fishlife


def configure(parser: ArgumentParser) -> None:
    """It takes no arguments."""


def run(arguments: Namespace) -> None:
    print(f"The classic data sets are in {classic.download_classic_data()}")
    for name, each in classic.SETS.items():
        print(f"  {name:<18} {each.title} ({each.credit})")
    print(classic.CREDIT)
    print(f"The table of species is in {fishlife.download_species_table() / fishlife.FILE}")
    print(fishlife.CREDIT)
