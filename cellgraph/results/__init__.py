"""`Result`, a sweep's points, and what every writer shares: tables, colours and safe writing."""
