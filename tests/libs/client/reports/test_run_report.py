from stook_client.reports.run_report import make_report
from tests.support.hubs import NEEDS_TITLE, dc

# The columns come from the models, so a change to a model must not change a report by accident.
COLUMNS = {
    "rejected": "id fate step cause reason",
    "findings": "id gate file rule diagnostic severity message location line",
    "fixes": "id gate fix reasons changes",
    "fields": "gate field records missing values",
    "warnings": "record message",
    "trend": "gate file rule severity run started status harvested findings records change",
}


def test_each_report_keeps_its_columns_and_can_add_a_records_fields(site, client, name):
    site.records(name, [dc("1"), dc("2", "", date="1900")], harvest_filter=NEEDS_TITLE)
    site.run(name)
    assert {kind: " ".join(make_report(client, name, kind).columns) for kind in COLUMNS} == COLUMNS
    [row] = make_report(client, name, "rejected", fields=["dc_date"]).rows
    assert (row["id"], row["cause"], row["dc_date"]) == ("2", "title", ["1900"])
