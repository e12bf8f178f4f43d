"""A log is read rightly, or refused with a flag that then works. Every job here is made up."""

import random
import warnings
from datetime import datetime, timedelta
from fractions import Fraction

import openpyxl
import pandas
import pytest

import lp_skirental as ski
from lp_skirental.planning.logs import AtLeast

EXPORT = "export a CSV with one line for each job"
TIMES = "2024-03-01T10:00:00|2024-03-01T12:00:00"
CUT = """\
       JobID    JobName  Partition    Elapsed
------------ ---------- ---------- ----------
12345678_100      train        gpu   02:00:00
12345678_10+      batch              02:00:00
12345678_10+     python              01:00:00
12345678_10+      train        gpu   03:00:00
12345678_10+     python              01:00:00
"""
OVERFLOWING = """\
JobID           CPUTime    Elapsed      State
------------ ---------- ---------- ----------
1            128-00:00:00 2-00:00:00    RUNNING
2              01:00:00   01:00:00  COMPLETED
"""


def read(path, **options):
    """The durations in hours, with + after a lower bound, and all the notices."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rows = ski.load_history(path, unit="hour", **options)
    shown = (f"{row.duration}+" if isinstance(row, AtLeast) else str(row) for row in rows)
    return " ".join(shown), " ".join(str(notice.message) for notice in caught)


@pytest.mark.parametrize(
    ("text", "options", "hours", "notice"),
    [
        (f"JobID|ExitCode|Start|End/7|1:0|{TIMES}", {}, "2", ""),
        (f"JobID|ReqMem|Start|End/7|4000M|{TIMES}", {}, "2", ""),
        (f"distance|start|end/500m|{TIMES}", {}, "2", ""),
        (f"prompt_length|start|end/512|{TIMES}", {}, "2", ""),
        (f"took_sec|start|end/7230|{TIMES}", {}, "241/120", ""),
        ("took_sec,start,end/1800,0,1800", {}, "1/2", ""),
        (f"timeout_sec|start|end/86400|{TIMES}", {}, "2", ""),
        (f"duration|start|end/7200|{TIMES}", {}, "2", "show that it is seconds"),
        (f"duration|start|end/120|{TIMES}", {"column": "duration"}, "2", "it is minutes"),
        (f"JobID|Elapsed|Start|End/1|00:01:00|{TIMES}", {}, "1/60", "differs from the end"),
        ("id,runtime/1,5", {}, "5", "--history-unit"),
        ("id,session_length/1,5", {}, "5", "--history-unit"),
        ("JobID|CPUTimeRAW/1|7200", {"column": "CPUTimeRAW"}, "2", ""),
        ("JobID|TimelimitRaw/1|120", {"column": "TimelimitRaw"}, "2", ""),
        ("7|02:00:00|RUNNING/7.batch|02:00:00|RUNNING/8|01:00:00|FAILED", {}, "2+ 1", "1 step"),
        ("7|02:00:00/7.0|01:00:00/8|03:00:00", {}, "2 3", "1 step"),
        ("7|7200/7.batch|7200", {"column": 2, "history_unit": "second"}, "2", "1 step"),
        (CUT, {}, "2 3", "3 steps"),
        ("JobID  Elapsed/12345678_100 02:00:00/12345678_10+ 01:00:00", {}, "2", "1 step"),
        (
            'JobID|JobName|Elapsed/1|"big run|12:00:00/2|b|01:00:00/3|c"|02:00:00/4|d|03:00:00',
            {},
            "12 1 2 3",
            "",
        ),
        ("JobID|Elapsed|JobName/1|01:00:00|a|b/2|02:00:00|c", {}, "1 2", ""),
        (
            "JobID|JobName|Elapsed|Comment/1|a|b|01:00:00|x/2|c|02:00:00|x|y/3|d|03:00:00|",
            {},
            "1 2 3",
            "",
        ),
        ('id|hours|note/1|5|"two\nlines"/2|6|x', {}, "5 6", ""),
        (OVERFLOWING, {}, "48+ 1", ""),
        (
            "JobID|Elapsed|State/1|01:00:00|TIMEOUT/2|02:00:00|PREEMPTED/3|03:00:00|NODE_FAIL",
            {},
            "1+ 2+ 3+",
            "3 jobs stopped",
        ),
        ("JobID|Elapsed|State/1|00:00:00|CANCELLED by 5/2|01:00:00|CANCELLED+", {}, "1", "1 row"),
        (
            "JobID|Elapsed/10+0|01:00:00/10+0.batch|01:00:00/10+1|02:00:00/11|03:00:00",
            {},
            "2 3",
            "1 part",
        ),
        ("hours,state,end/1,running,2024-01-01/2,,/3,done,2024-01-02", {}, "1+ 2+ 3", ""),
        ("hours,censored/1,1/2,0", {}, "1 2", "--ended would use it"),
        ("hours,censored/1,1/2,0", {"ended": "censored"}, "1+ 2", "has not ended"),
        ("start,end/0,1700003600/1700000000,1700003600", {}, "1", "in 1 row, the start is 0"),
        (f"start|end/1970-01-01T00:00:00|2024-03-01T12:00:00/{TIMES}", {}, "2", "in 1 row"),
        ("start,end/1700000000,0/1700000000,1700003600", {}, "1+ 1", "no end"),
        ("start,end/20240131,20240201", {}, "24", "read as dates"),
        ("start,end/20240131230000,20240201010000", {}, "2", "read as dates"),
        ("start,end\n2024/03/10 9:00,2024/3/10 11:30", {}, "5/2", ""),
        ("start,end/2024-03-10 09:00:00 +0000 UTC,2024-03-10 04:00:00.0 -0700 MST", {}, "2", ""),
        ("id,took/1,1.13:00:00/2,01:00:00", {}, "37 1", ""),
        ("; Version: 2.2/; MaxJobs: 2/hours/1/; a pause of 5/26", {}, "1 26", "1 line of comments"),
        (f"start|end/2024-10-27T02:50:00|2024-10-27T02:10:00/{TIMES}", {}, "2", "line 2"),
    ],
)
def test_the_best_evidence_decides(write, text, options, hours, notice):
    text = text if "2024/" in text else text.replace("/", "\n")
    found, said = read(write("log.txt", text), **options)
    assert found == hours
    assert notice in said if notice else not said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("JobID|State|ExitCode/7|FAILED|1:0", "ask sacct for Elapsed"),
        ("id,memory/1,4000M", "--column"),
        ("id,prompt_length/1,512", "--column"),
        (f"hours|start|end/3600|{TIMES}", "differs from the end minus the start in 1 row"),
        (f"duration|start|end/999|{TIMES}", "--start and --end"),
        ("start,end/20240131,20240232/20240101,20240102", "line 2: 20240232 is no date"),
        ("-[ RECORD 1 ]--/id | 1/duration | 01:00:00/-[ RECORD 2 ]--/id | 2", EXPORT),
        ("id|1/duration|01:00:00//id|2/duration|02:00:00", EXPORT),
    ],
)
def test_where_the_evidence_runs_out_we_ask(write, text, words):
    with pytest.raises(ski.InputError, match=words):
        read(write("log.txt", text.replace("/", "\n")))


HOUR = "2025-06-02T07:00:00|2025-06-02T08:00:00"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("task,Resource_List.walltime;x,12:00:00", "'Resource_List.walltime' is a limit or an age"),
        ("task,ReqTime;x,12:00:00", "'ReqTime' is a limit or an age"),
        ("walltime_requested;12:00:00", "is a limit or an age"),
        ("vm,age_days;x,12", "'age_days' is a limit or an age"),
        ("POD AGE;web 4d7h", "'AGE' is a limit or an age"),
        (f"8|{HOUR}|12:00:00", "the column 4 is mostly longer than the times"),
        ("8|1748847600|1748851200|12:00:00", "the column 4 is mostly longer than the times"),
        ("8|50|04:00:00;9|70|04:00:00;10|90|08:00:00", "the column 3 looks like a time limit"),
        ("=====;qname  long;ru_wallclock 50s", EXPORT),
        ("host a;user bo;used 50s;host b;user cy;used 70s", EXPORT),
        ("ID FROM RUN_TIME TO;7.0 6/2 07:00 0+01:00:00 6/2 08:00", EXPORT),
        ('[{"id": 1, "duration": 5},;{"id": 2, "duration": 6}]', EXPORT),
        ("JobId=7 JobName=x;   RunTime=01:00:00 TimeLimit=12:00:00", EXPORT),
    ],
)
def test_limits_ages_and_other_layouts_are_refused(write, text, words):
    with pytest.raises(ski.InputError, match=words):
        read(write("log.txt", text.replace(";", "\n")))


@pytest.mark.parametrize(
    ("text", "hours", "notice"),
    [
        # Any two times check the column and its unit.
        (f"8|{HOUR}|01:00:00", "1", ""),
        (f"made|last seen|runtime;{HOUR}|60", "1", "the times in the log show that it is minutes"),
        ("out,back,duration;13/6/25 11:00 PM,14/6/25 1:00 AM,7200", "2", "it is seconds"),
        ("out,back,duration;6.2.2025 7:00,6.3.2025 7:00,1440", "24", "it is minutes"),
        (f"made|changed|lease_hours;{HOUR}|720", "720", "longer than the times in the log allow"),
        (f"made|changed|runtime;{HOUR}|1/2", "1/2", "was read in hours"),
        # What else could be the durations is named.
        ("duration,busy;5h,30 min;7h,90 min;9h,?", "5 7 9", "'busy', whose median is 60 minutes,"),
        ("hours,setup_sec;5,10;7,30", "5 7", "'setup_sec', whose median is 20 seconds,"),
        ("8|4|01:00:00;9|4|02:00:00", "1 2", "the column 2, whose median is 4,"),
        ("JobID|Elapsed|ElapsedRaw|CPUTime;8|01:00:00|3600|04:00:00", "1", ""),
        # Only sure evidence makes a line a step.
        ("JobID,hours;test-py3.13,1;test-py3,2;8.server,3", "1 2 3", ""),
        ("JobID,hours;8.1,1;8.2,2;9,3", "1 2 3", "2 lines counted as jobs, though they could be"),
        ("JobID,hours;8.1,1;8,2", "2", "left out 1 step"),
        ("JobName|User|Elapsed;interactive|bo|01:00:00;python||01:00:00", "1", "left out 1 step"),
        ("Partition|Elapsed;a|01:00:00;|01:00:00;b|02:00:00", "1 2", "left out 1 step"),
        ("user,elapsed;bo,01:00:00;,02:00:00", "1 2", "1 line counted as jobs, though"),
        ("JobName|Elapsed;x|01:00:00;batch|01:00:00", "1", "left out 1 step"),
        ("JobName|Elapsed;batch|01:00:00;interactive|02:00:00", "1 2", "2 lines counted as jobs"),
        # Repeated IDs, and unknown states.
        ("id,hours;8,1;8,2;9,3", "1 2 3", "1 line with the ID of an earlier line"),
        (
            "JobID,hours,State;8,1,RESIZING;8,2,RESIZING;8,0,CANCELLED",
            "3",
            "2 lines with the state",
        ),
        ("JobID,hours,State;8,1,RESIZING;8,2,RUNNING;9,4,RESIZING", "3+ 4+", "1 line with the"),
        ("hours,ST;1,R;2,done;3,R", "1 2 3", "2 jobs with a state that we do not know (R)"),
    ],
)
def test_what_was_guessed_is_announced(write, text, hours, notice):
    found, said = read(write("log.txt", text.replace(";", "\n")))
    assert found == hours
    assert notice in said if notice else not said


def test_a_flag_leaves_nothing_to_announce(write):
    path = write("log.csv", "duration,busy,age_hours\n5h,30 min,9")
    assert read(path, column="busy") == ("1/2", "")
    assert read(path, column="age_hours") == ("9", "")


def test_durations_in_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "log.xlsx"
    for row in (["id", "took"], [1, 0.5], [2, 1], [3, 1.5], [4, 61.25]):
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = "h:mm:ss"
    book.save(path)
    assert read(path) == ("12 24 36 1470", "")
    pandas.DataFrame({"duration": pandas.to_timedelta(["6h", "36h"])}).to_excel(path)
    assert "pandas saved, which are days, give --history-unit" in read(path)[1]
    assert read(path, history_unit="day")[0] == "6 36"


# ---- Seeded logs, in which the durations stand among columns of other things.


def clock(s):
    return f"{s // 86_400}-" * (s >= 86_400) + f"{s // 3600 % 24:02}:{s // 60 % 60:02}:{s % 60:02}"


DURATIONS = {
    "Elapsed": (clock, {}),
    "ElapsedRaw": (str, {}),
    "took": (clock, {}),
    "run_time_sec": (str, {}),
    "runtime": (lambda s: f"{s // 3600}h{s // 60 % 60}m{s % 60}s", {}),
    "spent": (lambda s: f"PT{s}S", {}),
    "x": (str, {"history_unit": "second"}),
}
MOMENTS = [
    datetime.isoformat,
    lambda when: str(int((when - datetime(1970, 1, 1)).total_seconds())),
    lambda when: when.strftime("%Y%m%d%H%M%S"),
]
OTHER_THINGS = {
    "ExitCode": lambda coins: f"{coins.randint(0, 2)}:0",
    "ReqMem": lambda coins: f"{coins.randint(1, 9)}000M",
    "distance": lambda coins: f"{coins.randint(1, 900)}m",
    "prompt_length": lambda coins: str(coins.randint(1, 4000)),
    "Timelimit": lambda coins: clock(3600 * coins.randint(1, 99)),
    "CPUTime": lambda coins: clock(coins.randint(1, 2 * 10**7)),
    "score": lambda coins: f"{coins.randint(0, 5)}:{coins.randint(0, 5)}",
    "price": lambda coins: f"{coins.randint(1, 9999) / 100}",
    "user": lambda coins: coins.choice(["ada", "bo"]),
}


def laid_out(layout, rows):
    if layout == "fixed":
        widths = [max(len(name), 10) for name in rows[0]]
        rows = [rows[0], ["-" * width for width in widths], *rows[1:]]
        return "\n".join(" ".join(map(str.rjust, row, widths)) for row in rows)
    if layout == "markdown":
        rows = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n".join(map(layout.join, rows))


@pytest.mark.parametrize("layout", [",", ";", "\t", "|", " ", "fixed", "markdown"])
def test_a_seeded_log_is_read_rightly_or_refused_with_a_flag_that_works(write, layout):
    coins, refusals = random.Random(layout), 0
    for _ in range(80):
        seconds = [int(coins.lognormvariate(9, 1.5)) + 1 for _ in range(coins.randint(1, 9))]
        columns, flags = {"JobID": [str(5000 + i) for i in range(len(seconds))]}, {}
        for name in coins.sample([*OTHER_THINGS], coins.randint(0, 4)):
            columns[name] = [OTHER_THINGS[name](coins) for _ in seconds]
        if coins.random() < 0.6:
            starts = [
                datetime(2024, 1, 30, 0, 0, 7) + timedelta(hours=i) for i in range(len(seconds))
            ]
            moment, flags = coins.choice(MOMENTS), {"start": "Start", "end": "End"}
            columns["Start"] = [*map(moment, starts)]
            columns["End"] = [
                moment(t + timedelta(seconds=s)) for t, s in zip(starts, seconds, strict=True)
            ]
        if not flags or coins.random() < 0.6:
            name = coins.choice([*DURATIONS, *["duration"] * bool(flags)])
            written, unit = DURATIONS.get(name, (str, {}))
            columns[name], flags = [*map(written, seconds)], {"column": name} | unit
        order = coins.sample([*columns], len(columns))
        text = laid_out(layout, [order, *zip(*map(columns.get, order), strict=True)])
        path = write("log.txt", text)
        try:
            found, _ = read(path)
        except ski.InputError as error:
            refusal, refusals = str(error), refusals + 1
            assert "--column" in refusal, text
            found, _ = read(path, **flags)
        assert found == " ".join(str(Fraction(s, 3600)) for s in seconds), text
    assert 0 < refusals < 15


# ---- The summary.


def test_the_median_allows_for_running_jobs():
    def summary(durations, ended):
        return ski.plan(rent=1, buy=9, history=durations, ended=ended)

    assert summary([1, 2, 3, 3, 3, 10, 20], [1, 0, 0, 0, 0, 1, 1]).read.median == 10
    assert summary([1, 2, 3, 8], [1, 1, 1, 1]).read.median == 2.5
    assert "median at least 3 days" in str(summary([1, 2, 3], [1, 0, 0]))


def test_short_jobs_and_stopped_jobs_are_told_as_they_are(cli, write):
    write(
        "log.txt",
        "JobID|Elapsed|State\n1|00:00:04|COMPLETED\n2|00:00:09|TIMEOUT\n3|00:00:05|FAILED",
    )
    printed = cli("plan --rent 1 --buy 9 --unit hour --history log.txt").out
    assert "median 0.0014 hours, longest 0.0025 hours" in printed
    assert "stopped early  1 job" in printed


def test_a_sorted_log_with_ties_gets_no_held_out_verdict():
    assert ski.plan(rent=1, buy=9, history=sorted([1, 2, 5, 30] * 10)).held_out is None


# ---- Other tables.


def test_a_cost_table_may_have_its_names_last(write):
    game = ski.load_game(write("costs.csv", "dry,wet,plan\n1,4,rent\n3,3,buy"))
    assert game == ski.load_game(write("usual.csv", "plan,dry,wet\nrent,1,4\nbuy,3,3"))
    path = write("costs.csv", "dry,wet,what\n1,4,rent\n3,3,buy")
    with pytest.raises(ski.InputError, match="--names 3 if the last column"):
        ski.load_game(path)
    assert ski.load_game(path, names=3) == game


def test_a_total_under_a_table_of_moves_is_left_out(write):
    moves = "state,request,move,cost,next\non,use,stay,1,on"
    with pytest.warns(ski.Notice, match="line 3 was taken for a total"):
        found = ski.load_online(write("moves.csv", moves + "\nTotal,,,1,"), horizon=2)
    assert found.machine.states == ["on"]
