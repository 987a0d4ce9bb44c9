"""The tables that users bring, in whatever way they were saved.

| To | Call |
|---|---|
| Name a sheet, map columns or select rows | `source.Table(path_or_frame, ...)` |
| Read named columns | `tables.read_user_table` |
| Read flows, long or square | `flows.read_flows` |
| Match the locations of several tables | `locations.align_locations` |
| Tell shares, logs and per cent from what is meant | `meaning` |

Each reader takes a path, a DataFrame or a `Table`. What it is sure of, it mends, and reports
through `notes`. What it is not sure of raises an `InputError`.
"""
