import pytest

from contagraph import InputError
from contagraph.engine.formats.options import Ambiguous, TableOptions
from contagraph.engine.formats.tables.populations import read_values
from contagraph.engine.formats.text.matrix import matrix_of
from contagraph.engine.formats.text.table_reader import read_table, table_of

CONTACTS = "from,to\nAnn Lee,Ben\nBen,7\n"


def read_matrix(path):
    return matrix_of(read_table(path))


@pytest.mark.parametrize(
    "roster",
    [
        "name,class\nAnn Lee,A\nBen,A\n7,B\nDee,B\n",
        "Sex;Class;Pupil\nF;A;Ann Lee\nM;A;Ben\nM;B;7\nF;B;Dee\n",
        "Ann Lee\tA\tF\nBen\tA\tM\n7\tB\tM\nDee\tB\tF\n",
        "A,Ann Lee\nA,Ben\nB,7\nB,Dee\n",
        "Kind,Stufe\nAnn Lee,A\nBen,A\n7,B\nDee,B\n",
        "Our school\n\nid,name,group\n1,Ann Lee,A\n2,Ben,A\n3,7,B\n4,Dee,B\n",
        "name,class\nANN  LEE,A\nben,A\n007,B\nDee,B\nDee,B\n,B\n",
    ],
)
def test_rosters_give_groups_and_keep_the_absent(read, groups, roster):
    network = read(CONTACTS, roster)
    assert groups(network) == {"Ann Lee": "A", "Ben": "A", "7": "B", "Dee": "B"}
    assert len(network) == 4


def test_a_roster_overrides_groups_and_brings_attributes(read, groups):
    network = read("20 a b X X\n", "name,group,x,y,age,code\na,P,1,2,7,007\nb,Q,,,8.5,1\n")
    assert groups(network) == {"a": "P", "b": "Q"}
    assert network.group_names == ("P", "Q")
    assert network.positions[0].tolist() == [1, 2]
    assert network.attributes == {"age": (7, 8.5), "code": ("007", "1")}


def test_a_rosters_columns_can_be_stated(read, groups):
    assert groups(read("a,b\n", "a,1A,F\nb,1A,M\n", groups_columns=["name", "", "group"])) == {"a": "F", "b": "M"}


@pytest.mark.parametrize(
    ("roster", "words"),
    [
        ("name,class\nBen,A\nBen,B\n", "roster.dat, line 3: “Ben” is in two groups"),
        ("name,class\nX,A\nY,B\n", "None of the roster's names"),
        ("Ben\n7\n", "two columns"),
        ("Ben A\nAnn Lee A\n7 B\n", "line 2"),
        ("", "roster.dat: The file is empty"),
    ],
)
def test_bad_rosters(read, roster, words):
    with pytest.raises(InputError, match=words):
        read(CONTACTS, roster)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n", "abc"),
        ("from/to;c;a;b\na;-;-;2,0\nb;3;2;-\nc;-;-;3\n", "abc"),
        ('"a" "b" "c"\n"a" 0 2 0\n"b" 2 0 3\n"c" 0 3 0\n', "abc"),
        ("a,b,c\n0,2,0\n2,0,3\n0,3,0\n", "abc"),
        ("a,0,2,0\nb,2,0,3\nc,0,3,0\n", "abc"),
        (",a,b,c\na,,2,\nb,,,3\nc,,,\n", "abc"),
        (",a,b,c\na\nb,2\nc,0,3\n", "abc"),
        (",a,b,c,Total\na,0,2,0,2\nb,2,0,3,5\nc,0,3,0,3\nTotal,2,5,3,10\n", "abc"),
        ("0 2 0\n2 0 3\n0 3 0\n", "123"),
        (",7,8,9\n7,0,2,0\n8,2,0,3\n9,0,3,0\n", "789"),
        ("id,7,8,9\n7,0,2,0\n8,2,0,3\n9,0,3,0\n", "789"),
        ('"",X7,X8,X9\n7,0,2,0\n8,2,0,3\n9,0,3,0\n', "789"),
    ],
)
def test_symmetric_matrices_count_each_pair_once(read, links, text, names):
    a, b, c = names
    assert links(read(text)) == {f"{a}-{b}": 2, f"{b}-{c}": 3}


def test_direction_in_matrices(read, links):
    assert links(read(",a,b\na,0,2\nb,3,0\n")) == {"a>b": 2, "b>a": 3}
    assert links(read(",a,b\na,0,2\nb,2,0\n", directed=True)) == {"a>b": 2, "b>a": 2}


def test_doubtful_matrices(read):
    square = "1 2 3 4\n2 3 4 5\n3 1 2 2\n4 1 1 1\n"
    with pytest.raises(Ambiguous):
        read(square)
    assert (read(square, shape="matrix").pairs, read(square, shape="list").pairs) == (6, 4)
    with pytest.raises(InputError, match="“d” is only on one side"):
        read(",a,b,c\na,0,1,1\nb,1,0,1\nd,1,1,0\n")


@pytest.mark.parametrize(
    "text",
    [
        "NPRO,POB\nLa Paz,1723811\n007,900\n",
        "La Paz\t1 723 811\n007\t900\n",
        "Population;Area;Town\n1.723.811;4,5;La Paz\n900;2;007\n1.724.711;6,5;Total\n",
        'Census 2020\ncode,name,population\n1,La Paz,"1,723,811"\n2,007,900\n',
    ],
)
def test_values(saved, text):
    assert read_values(saved(text)) == {"La Paz": 1_723_811, "007": 900}


@pytest.mark.parametrize(("text", "words"), [("a,1\na,2\n", "twice"), ("a,1,2\nb,3,4\n", "several columns")])
def test_bad_values(saved, text, words):
    with pytest.raises(InputError, match=words):
        read_values(saved(text))


def test_a_name_that_ends_in_a_number_makes_no_decimal_comma(saved):
    assert read_values(saved("Room 1,25\nRoom 2,30\n")) == {"Room 1": 25, "Room 2": 30}
    assert read_values(saved("room,size\nOld Hall 1,25\nNew Hall 2,30\n")) == {"Old Hall 1": 25, "New Hall 2": 30}


def test_matrices_of_rates(saved):
    rows, columns, values = read_matrix(saved("1.5,2\n3,4\n"))
    assert (rows, columns, values.tolist()) == (None, None, [[1.5, 2], [3, 4]])
    rows, columns, values = read_matrix(saved("age,5-9,0-4\n0-4,2,1\n5-9,4,3\n"))
    assert (rows, columns, values.tolist()) == (["0-4", "5-9"], ["0-4", "5-9"], [[1, 2], [3, 4]])


def parse_table(text, name):
    return table_of(text.encode(), name, TableOptions(), [])


def test_a_table_keeps_text_lines_and_headings():
    table = parse_table("Cases\n\nDía;New cases (n)\n007;1,5\n\nNA;2\n", "text")
    assert (table.find("day", "dia"), table.find("cases"), table.find("deaths")) == (0, 1, None)
    assert (table.text(0), table.numbers(1).tolist(), table.lines.tolist()) == (["007", "NA"], [1.5, 2], [4, 6])


@pytest.mark.parametrize("first", ["28 Feb 2020", "February 28 2020", "Fri 28th Feb 20"])
@pytest.mark.parametrize("header", ["", "Date of report,cases\n"])
def test_the_spaces_of_a_date_do_not_part_cells(header, first):
    rows = [[first, "5"], [first.replace("28", "29"), "7"]]
    assert parse_table(header + "\n".join(map(",".join, rows)), "counts").rows() == rows


def test_names_of_months_alone_leave_the_comma_decimal():
    assert parse_table("May June 0,5\nApril May 1,5", "links").numbers(2).tolist() == [0.5, 1.5]


@pytest.mark.parametrize("spelling", ["3/{}/20", "2020-03-0{}", "{} Mar 2020"])
def test_dates_are_a_header_above_numbers_but_not_above_dates(spelling):
    top = ("Country", *map(spelling.format, (1, 2, 3)))
    line = ",".join(top)
    assert parse_table(f"{line}\nPeru,1,2,4\nChile,0,,3", "counts").header == top
    assert not parse_table(f"{line}\n{line.replace('Country', 'Peru')}", "dates").header
