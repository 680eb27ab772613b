"""Writes the pyarrow-*.parquet files, whose values ParquetTests computes by the same rules."""
import datetime as dt
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = range(150)
START = dt.datetime(1969, 12, 1)


def column(value, kind=None):
    return pa.array([None if i % 7 == 3 else value(i) for i in ROWS], kind)


def step(i):
    return i * i % 101 - 50


table = pa.table(
    {
        'on': column(lambda i: i > 100 or i % 3 == 0),
        'site': column(lambda i: f'Köln {i // 40}'),
        'when': column(lambda i: START + dt.timedelta(hours=7 * i, milliseconds=500), pa.timestamp('us')),
        'half': column(lambda i: np.float16(step(i) / 4), pa.float16()),
        'count': column(lambda i: step(i) * 40_000_000, pa.int32()),
        'price': column(lambda i: Decimal(step(i)) / 100, pa.decimal128(20, 3)),
        'pump': column(lambda i: {'in': None if i % 5 == 0 else {'flow': step(i) / 8}}),
        'band': column(lambda i: [None if k == 1 else step(i + k) for k in range(i % 4)], pa.list_(pa.int64())),
        'tags': column(lambda i: [('a', 1)], pa.map_(pa.string(), pa.int32())),
    }
)
numbers = ['when', 'count', 'band.list.element']
for name, options in {
    'v1': dict(compression='gzip', use_deprecated_int96_timestamps=True, write_page_checksum=True),
    'v2': dict(compression='lz4', data_page_version='2.0', dictionary_pagesize_limit=64),
    'plain': dict(compression='none', data_page_version='2.0', use_dictionary=False),
    'split': dict(
        compression='brotli',
        use_dictionary=False,
        column_encoding={
            'site': 'DELTA_LENGTH_BYTE_ARRAY',
            **dict.fromkeys([*numbers, 'half', 'price'], 'BYTE_STREAM_SPLIT'),
        },
    ),
    'deltas': dict(
        compression='none',
        data_page_version='2.0',
        use_dictionary=False,
        column_encoding={
            **dict.fromkeys(['site', 'price'], 'DELTA_BYTE_ARRAY'),
            **dict.fromkeys(numbers, 'DELTA_BINARY_PACKED'),
        },
    ),
}.items():
    pq.write_table(
        table,
        f'pyarrow-{name}.parquet',
        row_group_size=110,
        data_page_size=64,
        write_batch_size=45,
        write_statistics=False,
        store_schema=False,
        **options,
    )
