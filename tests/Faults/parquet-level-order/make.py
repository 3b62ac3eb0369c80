"""Writes the Parquet files beside cat.parquet, as pandas 3.0, pyarrow 25 and polars 1.44 store categoricals."""

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

DOSES = ["mid", "high", "low", "mid", "low", "high"]
Y = [1.5, 2.5, 0.5, 1.0, 0.25, 3.0]


def chunk(levels: list[str], values: list[str | None]) -> pa.Table:
    places = pa.array([None if value is None else levels.index(value) for value in values], pa.int8())
    return pa.table({"y": Y[:len(values)], "g": pa.DictionaryArray.from_arrays(places, levels)})


def write_groups(name: str, *chunks: pa.Table) -> None:
    with pq.ParquetWriter(name, chunks[0].schema) as writer:
        for each in chunks:
            writer.write_table(each)


frame = pd.DataFrame({
    "y": Y,
    "g": pd.Categorical(DOSES, ["low", "unused", "mid", "high"]),
    "digits": pd.Categorical(["10", "02", "3", "10", "3", "02"], ["3", "10", "02"], ordered=True),
    "site": pd.Categorical([30, 4, 200, 30, 200, 4]),
    "sick": pd.Categorical(["0", "1", "1", "0", "0", "1"], ["1", "0"]),
    "month": pd.period_range("2020-01", periods=6, freq="M"),
    "wait": pd.to_timedelta([1, 2, 3, 4, 5, 7], unit="D").as_unit("s"),
})
frame.to_parquet("pandas.parquet", row_group_size=2)
frame[["y", "g"]].to_parquet("no-dictionary.parquet", use_dictionary=False)
polars = pl.DataFrame({
    "y": Y,
    "g": pl.Series(DOSES, dtype=pl.Enum(["low", "mid", "high"])),
    "free": pl.Series(DOSES, dtype=pl.Categorical),
    "wait": pl.Series([1, 2, 3, 4, 5, 7], dtype=pl.Duration("ms")),
})
polars.write_parquet("polars.parquet", row_group_size=2)
polars.with_columns(big=pl.lit(1, pl.Int128)).write_parquet("int128.parquet")
write_groups("some-levels.parquet", chunk(["mid", "high"], [None, "high", "mid"]), chunk(["low", "mid"], ["mid", "low"]))
write_groups("two-orders.parquet", chunk(["mid", "low"], ["mid", "low"]), chunk(["low", "mid", "high"], DOSES))
write_groups("upper.parquet", chunk(["mid", "high"], ["high", "mid", "mid"]))
write_groups("lower.parquet", chunk(["low", "mid"], ["mid", "low", "low"]))
write_groups("reversed.parquet", chunk(["high", "mid"], ["high", "mid", "mid"]))
