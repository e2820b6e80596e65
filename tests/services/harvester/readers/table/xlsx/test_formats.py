import pytest

from stook_harvester.readers.table.xlsx.formats import show_number

pytestmark = pytest.mark.one_back_end


@pytest.mark.parametrize(
    ("stored", "code", "shown"),
    [
        ("1.0", "General", "1"),
        ("0.30000000000000004", "General", "0.3"),
        ("3.1234567890123E+13", "General", "31234567890123"),
        ("-42", "@", "-42"),
        ("42", '"MS-"000\\-00', "MS-000-42"),
        ("1974.1", "0.00", "1974.10"),
        ("2.675", "0.0#", "2.68"),
        ("-1234567.5", "[$€-407]#,##0.00;[Red](#,##0)", "(1,234,568)"),
        ("1234567", '0.0,," m"', "1.2 m"),
        ("0.125", "0.0%", "12.5%"),
        ("99999", "0.00E+00", "1.00E+05"),
        ("8.5", '# ?/?" in."', "8 1/2 in."),
        ("5551234", "[<=9999999]###-####;(###) ###-####", "555-1234"),
        ("0", "yyyy-mm-dd", "0"),
        ("59", "yyyy-mm-dd", "1900-02-28"),
        ("-365", "d mmm yyyy", "30 Dec 1898"),
        ("45356.5625", "[$-409]dddd, mmmm d, yy h:mm AM/PM", "Tuesday, March 5, 24 1:30 PM"),
        ("45356", "[$-407]d. mmmm yyyy", "2024-03-05"),
        ("1.0423611111111111", "[h]:mm:ss", "25:01:00"),
        ("19740101", "yyyy", "19740101"),
    ],
)
def test_a_number_is_shown_as_its_format_says(stored, code, shown):
    assert show_number(stored, code, from_1904=False) == shown
