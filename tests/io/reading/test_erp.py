"""ERP exports. Each holds a part made on a saw for 30 hours, then on a mill for 60."""

import pytest

import cellgraph as cg
from tests.io.reading.files import refusal, said, types, units, usages, write_texts

DEMAND = "part,demand,batch_size\n4711,600,100"

EXPORTS = {
    "everyday English": """Item,Description,Op No,Work Centre,Setup (min),Cycle time (s),Lead time
        4711,Pin,20,Mill,0,360,3
        4711,Pin,10,Saw,100,120,3""",
    "everyday German": """Artikelnummer;Bezeichnung;Vorgang;Arbeitsplatz;Rüstzeit [h];te [min]
        4711;Stift;0020;Mill;0;6
        4711;Stift;0010;Saw;2,5;1,5""",
    "SAP": """MATNR;VORNR;ARBPL;BMSCH;VGE01;VGW01;VGE02;VGW02;VGE03;VGW03
        000000000000004711;0010;Saw;100,000;H;2,500;MIN;150,000;MIN;9,000
        000000000000004711;0020;Mill;1.000,000;MIN;0,000;H;100,000;MIN;9,000""",
    "SAP with one standard value": """PLPO-MATNR,PLPO-VORNR,ARBPL,VGW01,VGE01,BMSCH
        4711,0010,Saw,300,MIN,100
        4711,0020,Mill,1,STD,10""",
    "SAP labels": """Material,Operation/Activity,Work center,Control key,Base Quantity,Setup,Unit,Machine,Unit,Labor,Unit
        4711,0010,Saw,PP01,10,2.5,H,15,MIN,5,MIN
        4711,0020,Mill,PP01,1,0,H,6,MIN,5,MIN""",  # noqa: E501
    "SAP list": """Routing list
        ----------------------------------------
        |MATNR|VORNR|ARBPL|BMSCH|   VGW02|VGE02|
        ----------------------------------------
        |4711 |0010 |Saw  |   1 |   3,0  |MIN  |
        |4711 |0020 |Mill |   1 |   6,0  |MIN  |
        ----------------------------------------""",
    "Odoo operations": """id,name,bom_id,sequence,workcenter_id,time_mode,time_cycle_manual
        7,Cut,4711,100,Saw,manual,3
        8,Face,4711,100,Mill,manual,6""",
    "Odoo bills": """Product,Quantity,BoM Lines/Component,Operations/Operation,Operations/Work Center,Operations/Manual Duration
        4711,1,Bar,Cut,Saw,3
        ,,Oil,Face,Mill,6
        ,,Box,,,
        Kit,1,Box,,,""",  # noqa: E501
    "ERPNext bills": """ID,Item,Quantity,ID (Operations),Operation (Operations),Workstation Type (Operations),Workstation (Operations),Operation Time  (Operations),Fixed Time (Operations)
        BOM-4711-001,4711,10,a1,Cut,Saw,,30,0
        ,,,a2,Face,,Mill,600,1""",  # noqa: E501
    "ERPNext table": """name,parent,idx,sequence_id,operation,workstation,time_in_mins,batch_size
        a2,4711,2,0,Face,Mill,600,100
        a1,4711,1,0,Cut,Saw,300,100""",
    "Epicor": """Company,PartNum,RevisionNum,OprSeq,OpCode,ResourceGrpID,EstSetHours,ProdStandard,StdFormat,StdBasis
        X,4711,A,10,CUT,Saw,2.5,2.5,HP,C
        X,4711,A,20,FACE,Mill,0,10,PH,E""",  # noqa: E501
    "Epicor query": """PartOpr_PartNum,PartOpr_OprSeq,PartOpDtl_ResourceGrpID,PartOpr_ProdStandard,PartOpr_StdFormat
        4711,10,Saw,3,MP
        4711,20,Mill,10,HR""",  # noqa: E501
    "Business Central": """Routing No.,Version Code,Operation No.,Type,No.,Work Center No.,Description,Setup Time,Setup Time Unit of Meas. Code,Run Time,Run Time Unit of Meas. Code,Wait Time,Lot Size
        4711,,10,Work Center,Saw,Saw,Cut,2.5,HOURS,150,MINUTES,5,100
        4711,,20,Machine Center,Mill,Hall 2,Face,0,MINUTES,10,HOURS,5,100""",  # noqa: E501
}


@pytest.mark.parametrize("system", EXPORTS)
def test_an_export_is_read_with_the_meaning_of_its_times(system, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, r=EXPORTS[system], d=DEMAND), capacity="100h")
    assert list(types(plant).values()) == ["Saw", "Mill"]
    assert list(usages(plant).values()) == pytest.approx([0.3, 0.6])
    assert cg.total_flow(plant) == 6


def test_each_job_in_a_list_of_job_operations_counts(tmp_path):
    jobs = """JobNum,PartNum,OprSeq,ResourceGrpID,RunQty,EstProdHours
        J1,Pin,10,Saw,5,10
        J1,Pin,20,Mill,5,20
        J2,Pin,10,Saw,5,10
        J2,Pin,20,Mill,5,20"""
    plant = cg.read_plant(write_texts(tmp_path, jobs=jobs), capacity="100h")
    assert cg.type_loads(plant) == {"Saw": 0.2, "Mill": 0.4}
    assert cg.total_flow(plant) == 10


def test_a_work_centres_capacity_in_odoo_is_not_a_time(tmp_path):
    centres = "Work Center,Capacity,Time Efficiency,OEE Target\nSaw,1,100,90\nMill,1,100,90"
    write_texts(tmp_path, r=EXPORTS["Odoo operations"], d=DEMAND, centres=centres)
    assert units(cg.read_plant(tmp_path, capacity="100h")) == {"Saw": 1, "Mill": 1}


def test_business_central_items_and_work_centres_join_its_routings(tmp_path):
    write_texts(
        tmp_path,
        lines="Routing No.,Operation No.,Type,No.\nR1,10,Work Center,100\nR1,20,Work Center,200",
        centres="No.,Name,Work Center Group Code,Capacity\n100,Saws,1,3\n200,Mills,1,1",
        items="No.,Description,Routing No.,Demand\n1000,Pin,R1,50\n1001,Long pin,R1,20",
    )
    plant = cg.read_plant(tmp_path)
    assert (units(plant), cg.total_flow(plant)) == ({"100": 3, "200": 1}, 70)


def test_two_versions_of_a_routing_are_refused(tmp_path):
    write_texts(tmp_path, r="MATNR,PLNAL,VORNR,ARBPL\nPin,01,0010,Saw\nPin,02,0020,Laser")
    assert "row 3, column 'PLNAL': part 'Pin' has alternative routings" in refusal(tmp_path)


def test_an_epicor_standard_needs_a_known_format(tmp_path):
    write_texts(tmp_path, r="PartNum,OprSeq,ResourceGrpID,ProdStandard\nPin,10,Saw,3")
    assert "Export StdFormat" in refusal(tmp_path, capacity=9)
    write_texts(tmp_path, r="PartNum,OprSeq,ResourceGrpID,ProdStandard,StdFormat\nPin,10,Saw,3,OM")
    assert "'OM' is not a known unit" in refusal(tmp_path, capacity=9)


LINES = (
    "Routing No.,Operation No.,Type,No.,Setup Time,Run Time,Run Time Unit of Meas. Code,Lot Size\n"
)


@pytest.mark.parametrize(
    ("tables", "setups", "trips"),
    [
        ({"d": "part,demand,batch_size\nR,100,50"}, 2, 2),
        ({"d": "Order no,Item,Quantity\nA,R,60\nB,R,30\nC,R,10"}, 3, 100),
        (
            {"d": "Item No.,Demand\n7,100", "i": "No.,Description,Routing No.,Lot Size\n7,Pin,R,0"},
            100,
            100,
        ),
    ],
)
def test_a_business_central_lot_size_only_divides_the_run_time(tables, setups, trips, tmp_path):
    lines = LINES + "R,10,Work Center,100,6,8,MINUTES,4\nR,20,Work Center,200,6,2,MINUTES,0"
    plant = cg.read_plant(write_texts(tmp_path, lines=lines, **tables), capacity="1000min")
    assert list(usages(plant).values()) == pytest.approx([0.2 + 0.006 * setups] * 2)
    assert cg.total_flow(plant) == trips


def test_a_work_centre_and_a_machine_centre_may_have_one_number(tmp_path):
    write_texts(
        tmp_path,
        lines=LINES + "R,10,Work Center,100,0,1,MINUTES,0\nR,20,Machine Center,100,0,1,MINUTES,0",
        machines="No.,Name,Work Center No.,Capacity\n100,Saw,300,3",
        work="No.,Name,Capacity\n100,Assembly,2\n300,Cutting,1",
    )
    plant = cg.read_plant(tmp_path, capacity="9h")
    assert units(plant) == {"Work Center 100": 2, "Machine Center 100": 3}


def test_a_plain_list_of_odoo_work_centres_gives_no_time(tmp_path):
    write_texts(
        tmp_path,
        r=EXPORTS["Odoo operations"],
        d=DEMAND,
        c="Work Center,Code,Capacity\nSaw,S,1\nMill,M,2",
    )
    assert list(usages(cg.read_plant(tmp_path, capacity="100h")).values()) == [0.3, 0.6]


def test_odoo_takes_duration_where_time_is_tracked(tmp_path):
    rows = "bom_id,workcenter_id,time_mode,time_cycle_manual{}\n"
    rows += "4711,Saw,auto,60{}\n4711,Mill,manual,6{}"
    write_texts(tmp_path, r=rows.format(",time_cycle", ",3", ",9"), d=DEMAND)
    assert list(usages(cg.read_plant(tmp_path, capacity="100h")).values()) == [0.3, 0.6]
    write_texts(tmp_path, r=rows.format("", "", ""))
    assert "Export Duration with it" in said(cg.read_plant(tmp_path, capacity="100h"))


def test_an_odoo_bill_for_several_pieces_is_read_as_the_user_says(tmp_path):
    write_texts(tmp_path, r=EXPORTS["Odoo bills"].replace("4711,1,", "4711,10,"), d=DEMAND)
    assert cg.type_loads(cg.read_plant(tmp_path, capacity="100h"))["Saw"] == 0.3
    newer = cg.read_plant(tmp_path, capacity="100h", columns={"base_quantity": "Quantity"})
    assert cg.type_loads(newer)["Saw"] == pytest.approx(0.03)


@pytest.mark.parametrize(
    "export",
    [
        """name,production_item,qty,workstation,time_in_mins,idx,batch_size
        WO-1,P,200,Saw,600,1,5\nWO-1,P,200,Mill,3000,2,5
        WO-2,P,400,Saw,1200,1,5\nWO-2,P,400,Mill,600,2,5""",
        """ID,Item To Manufacture,Qty To Manufacture,Workstation (Operations),Time (Operations)
        WO-1,P,600,Saw,1800\n,,,Mill,3600""",
        """parent,idx,workstation,time_in_mins,batch_size,fixed_time,demand
        P,1,Saw,3,1,0,600\nP,2,Mill,3600,1,1,600""",
    ],
)
def test_erpnext_times_for_a_whole_order_are_not_multiplied(export, tmp_path):
    plant = cg.read_plant(write_texts(tmp_path, r=export), capacity="100h")
    assert cg.type_loads(plant) == pytest.approx({"Saw": 0.3, "Mill": 0.6})
