"""Machines that stand in another table, or beside people, and the time that they have."""

import pytest

import cellgraph as cg
from cellgraph.model.graph import doubts
from tests.io.reading.files import moves, said, units, write_texts

DEMAND = "part,demand\nPeg,600"
FREPPLE_LOADS = "operation,resource,quantity\nCut,Saw,1\nCut,Operators,1\nFace,Mill,1"
FREPPLE_ORDERS = "name,item,quantity,due\nSO1,Peg,600,2025-03-03"

# Each holds pegs that are sawn for 30 hours, and then milled for 60.
PLANTS = {
    "a lookup table": {
        "r": "bom,operation,time_in_mins,cost,idx\nPeg,Face,6,1,2\nPeg,Cut,3,1,1",
        "o": "name,workstation\nCut,Saw\nFace,Mill\nPaint,Booth",
    },
    "times in the lookup table": {
        "r": "Part,Task\nPeg,Cut\nPeg,Face",
        "o": "Task,Machine,Cycle time (min)\nCut,Saw,3\nFace,Mill,6",
    },
    "a lookup table for the blanks": {
        "r": "Part,Operation,Workstation,Time (min)\nPeg,Cut,,3\nPeg,Face,Mill,6",
        "o": "Operation,Workstation\nCut,Saw\nFace,Lathe",
    },
    "frePPLe": {
        "operation": """name,item,type,owner,priority,duration,duration per unit
            Make peg,Peg,routing,,1,,
            Face,,time_per,Make peg,20,10:00:00,00:05:00
            Cut,,fixed_time,Make peg,10,30:00:00,""",
        "operationresource": FREPPLE_LOADS,
        "operationmaterial": "operation,item,quantity,type\nCut,Bar,-1,start\nFace,Peg,1,end",
        "resource": "name,maximum\nSaw,1\nMill,1\nOperators,5",
        "d": "",
        "demand": FREPPLE_ORDERS,
    },
    "frePPLe with suboperations": {
        "operation": "name,item,duration_per\nMake peg,Peg,\nFace,,360\nCut,,180",
        "suboperation": "operation,suboperation,priority\nMake peg,Cut,1\nMake peg,Face,2",
        "operationresource": FREPPLE_LOADS,
    },
    "an operator below": {
        "r": "Part,Operation,Resource,Time (min)\nPeg,Cut,Saw,3\n,,Saw operator,\n,Face,Mill,6"
    },
    "an operator first": {
        "r": "Part,Step,Resource,Time (min)\nPeg,1,Worker 1,3\nPeg,1,Saw,\nPeg,2,Mill,6\n,,Jig 4,6"
    },
    "an operator in the cell": {
        "r": "Part,Step,Resource,Time (min)\nPeg,1,Saw + Operator,3\nPeg,2,Mill,6"
    },
    "kinds of resource": {
        "r": """Part,Op no,Resource type,Resource,Time (min)
            Peg,10,Machine,Saw,3\nPeg,10,Labor,R7,1\nPeg,20,Machine,Mill,6"""
    },
    "machines and their types": {
        "r": "Part,Machine,Time (min)\nPeg,S1,3\nPeg,M1,6",
        "m": "machine,machine_type\nS1,Saw\nM1,Mill",
    },
    "Spanish": {
        "r": "Código de pieza;Secuencia;Centro de trabajo;Tiempo de ciclo (min)\n"
        "Peg;2;Mill;6\nPeg;1;Saw;3"
    },
    "Portuguese": {
        "r": "Peça;Operação;Máquina;Tempo (minutos)\nPeg;20;Mill;6\nPeg;10;Saw;3",
        "d": "Produto;Demanda anual\nPeg;600",
    },
    "French": {
        "r": "Référence;N° opération;Poste de charge;Temps unitaire (s)\n"
        "Peg;20;Mill;360\nPeg;10;Saw;180"
    },
    "Italian": {
        "r": "Codice articolo;Fase;Centro di lavoro;Tempo ciclo (min)\nPeg;20;Mill;6\nPeg;10;Saw;3"
    },
    "Chinese": {
        "r": "物料编码,工序号,设备名称,加工时间（分钟）\nPeg,20,Mill,6\nPeg,10,Saw,3",
        "d": "产品,需求量\nPeg,600",
    },
}


@pytest.mark.parametrize("name", PLANTS)
def test_each_step_finds_its_machine(name, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, **{"d": DEMAND} | PLANTS[name]), capacity="100h")
    assert cg.type_loads(plant) == pytest.approx({"Saw": 0.3, "Mill": 0.6})
    assert (moves(plant), units(plant)) == ({"Saw>Mill": 600}, {"Saw": 1, "Mill": 1})
    assert all("operationmaterial" in doubt for doubt in doubts(plant))


def test_an_operation_that_the_lookup_table_lacks_is_doubted(tmp_path):
    write_texts(
        tmp_path, r="Part,Task\nA,Cut\nA,Cool\nA,Face", o="Task,Machine\nCut,Saw\nFace,Mill"
    )
    plant = cg.read_plant(tmp_path)
    assert moves(plant) == {"Saw>Mill": 1}
    assert "no machine for 'Cool'" in doubts(plant)[0]


def saw_load(tmp_path, machines, demand="demand", **options):
    routings = f"part,machine,time (h),{demand}\nA,Saw,1,80\nA,Saw,0,80"
    plant = cg.read_plant(write_texts(tmp_path, r=routings, m=machines), **options)
    return pytest.approx(cg.type_loads(plant)["Saw"]), plant


@pytest.mark.parametrize(
    ("machines", "options"),
    [
        ("machine,hours_per_shift,shifts_per_day,days\nSaw,8,2,20", {}),
        (
            "machine,Shift length (h),Shifts,Working days per year\nSaw,8,2,20",
            {"demand": "annual demand"},
        ),
        ("machine,Hours/shift,Shifts/week,Weeks\nSaw,8,10,4", {}),
        ("machine,Hours per day,Days per week,Weeks per year\nSaw,16,5,4", {}),
        ("machine,Hours per shift,Shifts,Days\nSaw,160,2,20", {"demand": "daily demand"}),
        ("Máquina,Horas por turno,Turnos,Días\nSaw,8,2,20", {}),
        ("machine,Hours,Shifts,Days\nSaw,8,2,20", {}),
        ("machine,shifts,days\nSaw,2,20", {"capacity": "8 h/shift"}),
        ("machine,units\nSaw,1", {"capacity": "8h x 2 x 20"}),
    ],
)
def test_capacity_may_be_hours_shifts_and_days(machines, options, tmp_path):
    load, plant = saw_load(tmp_path, machines, **options)
    assert (load, doubts(plant)) == (0.25, [])


def test_the_hours_of_one_shift_alone_are_doubted(tmp_path):
    assert "for one shift" in doubts(saw_load(tmp_path, "machine,hours per shift\nSaw,8")[1])[0]


@pytest.mark.parametrize(
    "losses", ["Availability,Efficiency\nSaw,320,0.8,62.5", "OEE (%),Uptime\nSaw,320,50,90%"]
)
def test_losses_are_seen_and_applied_only_on_request(losses, tmp_path):
    load, plant = saw_load(tmp_path, f"machine,capacity (h),{losses}")
    assert (load, "--apply-efficiency" in said(plant)) == (0.25, True)
    assert saw_load(tmp_path, f"machine,capacity (h),{losses}", apply_efficiency=True)[0] == 0.5
