"""What a layout must respect beyond the number and size of its cells.

Each rule is one module: how it is read, checked, put into words and modelled. `base.Rule` says what
a rule can be asked, and `rule_set.Rules` is the public object that holds the values of them all.
"""

from cellgraph.model.rules.rule_set import Rules, each_rule, stored_rules

__all__ = ["Rules", "each_rule", "stored_rules"]
