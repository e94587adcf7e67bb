"""From today's departments to a proposal with a reserve, a pin, a shared type and a purchase.

The plant is the sample pump works. Each step adds what someone in the meeting would ask for.
"""

from dataclasses import replace

import cellgraph as cg
from cellgraph import sample

plant = cg.read_plant(sample.PLANT)


def propose(title: str, rules: cg.Rules) -> cg.Result:
    result = cg.solve(plant, cells=4, max_machines=7, rules=rules, current=sample.TODAY)
    before, moves = cg.intercell_flow(result.current), len(cg.moved_machines(result.layout))
    print(f"{title:<28}{before:>7,.0f}{result.intercell_flow:>10,.0f}{moves:>7}")
    return result


today = cg.evaluate(plant, sample.TODAY)
print(f"Today {today.flow_inefficiency:.0%} of all trips cross between departments.\n")
print(f"{'Trips between cells':<28}{'Today':>7}{'Proposal':>10}{'Moves':>7}")

# The furnace stands on its own foundation. No machine is to run flat out, or idle beside its twins.
rules = cg.Rules(pin={"Furnace": "Finishing"}, max_load=0.85, balance=0.1)
pinned = propose("The furnace stays", rules)

# Most parts go to inspection, so no one cell can own it. Today is now counted without it too.
rules = replace(rules, shared=["Inspection"])
shared = propose("Inspection is shared", rules)

# The search chooses what to buy, among the types that the budget can pay for.
prices = {"Saw": 18_000, "Drill": 25_000, "Lathe": 95_000, "Mill": 140_000}
rules = replace(rules, extra_machines=1, budget=120_000, price=prices)
proposal = propose("One machine is bought", rules)

# The riggers can move only so much in one shutdown.
first_stage = propose("At most six machines move", replace(rules, max_moves=6))

for purchase in cg.bought_machines(proposal.layout):
    print(
        f"\nA {purchase.machine_type} for {purchase.price:,.0f} saves {purchase.saves:,.0f} trips."
    )

for warning in cg.write_result(proposal, "proposal"):
    print(warning)
print("Open proposal/report.html.")
