"""Production logs: a row for each booking of an order on a machine."""
