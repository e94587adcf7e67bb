"""XES event logs, plain or zipped."""

import gzip
import zipfile

import pytest

import cellgraph as cg
from tests.io.reading.files import moves, refusal, usages


def event(machine, hour, transition):
    return f"""<event><string key="org:resource" value="{machine}"><int key="n" value="1"/></string>
        <date key="time:timestamp" value="2024-04-15T{hour:02}:00:00.000+02:00"/>
        <string key="lifecycle:transition" value="{transition}"/></event>"""


LOG = f"""<?xml version="1.0" encoding="UTF-8"?><log xmlns="http://www.xes-standard.org/">
    <global scope="event"><string key="org:resource" value="UNKNOWN"/></global>
    <trace>{event("Mill &amp; drill", 10, "start")}{event("Mill &amp; drill", 13, "complete")}
    {event("Säge", 8, "start")}{event("Säge", 9, "complete")}
    <string key="concept:name" value="W1"/></trace></log>""".encode()


@pytest.mark.parametrize("name", ["log.xes", "log.xes.gz", "log.xes.zip", "log.zip", "log.xml"])
def test_events_are_bookings(name, tmp_path):
    path = tmp_path / name
    path.write_bytes(gzip.compress(LOG) if name.endswith("gz") else LOG)
    if name.endswith("zip"):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("export/log.xes", LOG)
    plant = cg.read_plant(tmp_path if ".xes" in name else path, capacity="10h")
    assert moves(plant) == {"Säge>Mill & drill": 1}
    assert usages(plant) == pytest.approx({"W1:1": 0.1, "W1:2": 0.3})


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b'<!DOCTYPE log [<!ENTITY a "aaaa">]><log a="&a;"/>', "declares the entity 'a'"),
        (b'<!DOCTYPE log [<!ENTITY a SYSTEM "other.txt">]><log>&a;</log>', "declares the entity"),
        (LOG[:-30], "is damaged"),
        (gzip.compress(LOG)[:-30], "is damaged"),
        (b"PK, and no more", "is damaged"),
        (b'<?xml version="1.0" encoding="shift_jis"?><log/>', "Save it as"),
        (b"<log/>", "no plant"),
    ],
)
def test_a_faulty_log_is_refused(content, said, tmp_path):
    (tmp_path / "log.xes").write_bytes(content)
    assert said in refusal(tmp_path / "log.xes")
