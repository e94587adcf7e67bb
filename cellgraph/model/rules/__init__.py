"""What a layout must respect beyond the number and size of its cells."""

from cellgraph.model.rules.rule_set import Rules, check_type_names, pinned_cells, stored_rules

__all__ = ["Rules", "check_type_names", "pinned_cells", "stored_rules"]
