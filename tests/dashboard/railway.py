"""A railway small enough to work out on paper, with names that markup would mangle."""

from hvcc_core import Progress, Result, Roundtrip, Schedule, read_dataset

DAY = "2027-10-02"
_TABLES = {
    "settings": "setting,value\nname,**Tiny** <i>line</i>\nchangeover_min,30",
    "trains": "train,operator,tonnes\n=1+1,<b>x</b>,6000\n101,AZ,6000",
    "load_points": """load_point,junction,load_rate_tph,region
        $A_1$,North,6000,Hills
        202,East,6000,Coast""",
    "dumpers": "dumper,dump_rate_tph,terminal\nD1,6000,T1\nD2,6000,T2",
    "stackers": "stacker\nS1\nS2",
    "yard_routes": "row,dumper,stacker\nA,D1,S1\nA,D2,S2",
    "stockpiles": """stockpile,row,preferred_dumper,preferred_stacker,ship
        P1,A,D1,S1,*Star*
        P2,A,D2,S2,</script>""",
    "components": """component,load_point,stockpile,tonnes,operator
        [c](x),$A_1$,P1,12000,<b>x</b>
        C2,202,P2,7000,AZ""",
    "forward_paths": """path,port,Fork,North,East
        F1,@00:00,@00:30,@01:30,
        F2,@01:00,@01:30,,@02:00
        F3,@12:00,,@13:30,
        F4,@06:00,@06:30,,@07:00""",
    "return_paths": """path,North,East,Fork,port
        R1,@03:00,,@04:00,@04:30
        R2,,@03:00,@03:30,@04:00
        R3,@14:30,,@15:30,@16:00""",
    "outages": "kind,resource,start,end,reason\ndumper,D2,@08:00,@10:00,<u>belt</u>",
}
FILES = {
    f"{table}.csv": "\n".join(map(str.strip, text.splitlines())).replace("@", f"{DAY} ").encode()
    for table, text in _TABLES.items()
}

EARLY = Roundtrip("[c](x)", "=1+1", "F1", "R1", "D1", "S1")  # 00:00 to 06:00, idles 30 min
COAST = Roundtrip("C2", "101", "F2", "R2", "D2", "S2")  # 01:00 to 05:30
LATE = Roundtrip("[c](x)", "=1+1", "F3", "R3", "D1", "S1")  # 12:00 to 17:30


def dataset():
    return read_dataset(FILES)


def result():
    schedule = Schedule.of(dataset(), [EARLY, COAST, LATE])
    return Result(
        schedule=schedule,
        bound=5.0,
        status="time_limit",
        method="auto",
        seed=0,
        seconds=1.0,
        roundtrips=6,
        history=(Progress(0.5, 3.0, 6.0), Progress(1.0, schedule.objective, 5.0)),
    )
