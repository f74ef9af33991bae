"""The pile table and raw logs as CSV, XLSX, GeoJSON and DXF."""
