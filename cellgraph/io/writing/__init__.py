"""Writing tables, workbooks and graph exports."""
