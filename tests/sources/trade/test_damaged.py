import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from spatialeq.errors import InputError
from spatialeq.sources.trade.sector_flows import read_cdp_trade
from spatialeq.sources.trade.shipments import read_sector_shipments
from spatialeq.sources.trade.workers import read_ruv_workers


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (read_ruv_workers, "region,sector_01,sector_01\nOhio,1,2\n", "'sector_01' stands twice"),
        (read_ruv_workers, "region,sector_01,sector_1\nOhio,1,2\n", "'sector_1' repeats a"),
        (read_sector_shipments, "year,importer,sector,tradeOhio\n2.5,Ohio,1,3\n", "not a year"),
    ],
)
def test_a_damaged_table_is_refused_with_its_cause(tmp_path, read, text, cause):
    (path := tmp_path / "table.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read(path)


def test_parquet_with_damaged_metadata_is_refused(tmp_path):
    table = pa.table(pd.DataFrame({"value": [1.0]}))
    damaged = table.schema.metadata[b"pandas"].replace(b'"stop"', b'"spot"')
    pq.write_table(table.replace_schema_metadata({"pandas": damaged}), path := tmp_path / "t")
    with pytest.raises(InputError, match="not a whole Parquet file"):
        read_cdp_trade(path, path)
