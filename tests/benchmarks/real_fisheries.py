"""The cases of ../shared/data/fisheries: real stocks, with the SPR of a full assessment."""

from dataclasses import dataclass
from functools import cache

import pandas as pd

import fisat_widgets as fw
from tests.reference import SHARED

FOLDER = SHARED / "fisheries"


@dataclass(frozen=True)
class Case:
    """A stock at the end of a year. `spr_before` is its SPR seven years earlier."""

    stock: str
    year: int
    main: str
    is_dome: bool | None
    fleets: dict
    history: fw.LifeHistory
    catches: pd.DataFrame
    index: pd.DataFrame | None
    spr: float
    spr_before: float

    def status(self, data, **options):
        """`data` is "main" (that fleet's lengths), "fleets", "catches" or "all"."""
        if data in ("catches", "all"):
            options["catches"] = self.catches
        if data == "all":
            options["index"] = self.index
        samples = self.fleets[self.main] if data == "main" else self.fleets
        return fw.stock_status(samples, self.history, **options)


def _history(stock):
    """The assessment's own, with the CVs of a good local study."""
    return fw.life_history(
        linf=(stock.linf, 0.05),
        k=(stock.k, 0.15),
        m_over_k=(stock.m / stock.k, 0.2),
        lm=(stock.lm50, 0.07),
        lm95=stock.lm95,
        linf_male=None if pd.isna(stock.linf_male) else (stock.linf_male, 0.05),
    )


def _samples(rows):
    frame = rows.pivot_table(index="midlength", columns="year", values="count", fill_value=0)
    return fw.LengthFrequency.from_frame(frame.rename(columns="{}-07-01".format), unit="cm")


@cache
def cases():
    """Each has the fishing fleets' lengths of ten years, and the catches and indices of twenty."""
    stocks, found = pd.read_csv(FOLDER / "stocks.csv", index_col="id"), []
    for case in pd.read_csv(FOLDER / "cases.csv").itertuples():
        lengths, fleets, catches, index = (
            pd.read_csv(FOLDER / case.id / f"{name}.csv")
            for name in ("lengths", "fleets", "catches", "index")
        )
        lengths = lengths[lengths["fleet"].isin(fleets.query("kind == 'fishery'")["fleet"])]
        lengths, catches, index = (
            table[table["year"].between(case.year - years + 1, case.year)]
            for table, years in ((lengths, 10), (catches, 20), (index, 20))
        )
        found.append(
            Case(
                stock=case.id,
                year=case.year,
                main=case.fleet,
                is_dome={"yes": True, "no": False}.get(fleets.set_index("fleet").dome[case.fleet]),
                fleets={name: _samples(rows) for name, rows in lengths.groupby("fleet")},
                history=_history(stocks.loc[case.id]),
                catches=catches,
                index=index if len(index) else None,
                spr=case.spr,
                spr_before=case.spr_before,
            )
        )
    return found
