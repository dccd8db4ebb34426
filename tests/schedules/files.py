"""Small schedule files, written out plainly. Projects start on Monday 2027-03-01, and "03 17" is 17:00 on 3 March."""

from xml.sax.saxutils import escape

from movcsp.adapters.plans.reading import understand_plan

OFFICE = [("08:00", "12:00"), ("13:00", "17:00")]


def moment(short, separator="T"):
    day, hour = short.split()
    return f"2027-{'' if '-' in day else '03-'}{day}{separator}{hour}:00" + ":00" * (separator == "T")


def read(folder, content, name="plan", **settings):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return understand_plan(path, **settings)


def spans(reading):
    """Each task's dates in the unchanged plan, such as "01 08 - 03 17"."""
    return {task: f"{start:%d %H} - {finish:%d %H}" for task, (start, finish) in reading.schedule.dates.items()}


def caveat(reading, words):
    """The names in the one caveat that has these words."""
    (names,) = [names for text, names in reading.schedule.caveats.subjects.items() if words in text]
    return list(names)


# MS Project


def tag(name, *children, **values):
    inner = [f"<{key}>{escape(str(value))}</{key}>" for key, value in values.items() if value is not None]
    return "\n".join([f"<{name}>", *inner, *children, f"</{name}>"])


def work(days):
    return f"PT{round(days * 480) // 60}H{round(days * 480) % 60}M0S"


def after(number, kind="FS", days=0, **values):
    values = {"LinkLag": round(days * 4800), "LagFormat": 7, **values}
    return tag("PredecessorLink", PredecessorUID=100 + number, Type=["FF", "FS", "SF", "SS"].index(kind), **values)


def task(number, days, *links, level=1, stored=None, **values):
    """Its UID is 100 more than its ID."""
    dates = dict(zip(("Start", "Finish"), map(moment, stored.split(" - ")), strict=True)) if stored else {}
    usual = {"UID": 100 + number, "ID": number, "Name": f"Task {number}", "OutlineLevel": level, "Duration": work(days)}
    return tag("Task", *links, **(usual | {"DurationFormat": 7} | dates | values))


def working_times(shifts):
    return tag("WorkingTimes", *(tag("WorkingTime", FromTime=f"{a}:00", ToTime=f"{b}:00") for a, b in shifts))


def week(days="23456", shifts=OFFICE):
    """Sunday is day 1."""
    each = [
        tag("WeekDay", *[working_times(shifts)] * (day in days), DayType=day, DayWorking=int(day in days))
        for day in "1234567"
    ]
    return tag("WeekDays", *each)


def period(first, last):
    return tag("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")


def days_off(first, last=None, **values):
    return tag("Exceptions", tag("Exception", period(first, last or first), **({"Type": 1, "DayWorking": 0} | values)))


def calendar(uid, *parts, base=-1):
    return tag("Calendar", *parts, UID=uid, Name=f"Calendar {uid}", IsBaseCalendar=int(base < 0), BaseCalendarUID=base)


def resource(uid, name, *children, **values):
    return tag("Resource", *children, **({"UID": uid, "ID": uid, "Name": name, "Type": 1, "MaxUnits": 1} | values))


def assignment(number, uid, days, units=1, **values):
    usual = {"UID": 1000 * number + uid, "TaskUID": 100 + number, "ResourceUID": uid, "Units": units}
    return tag("Assignment", **usual, Work=work(days * units), **values)


def mspdi(*tasks, calendars=(), resources=(), assignments=(), standard=(), **values):
    """Calendar 1 is the project's: Monday to Friday in office hours, with any further parts in `standard`."""
    parts = [
        tag("Calendars", calendar(1, week(), *standard), *calendars),
        tag("Tasks", *tasks),
        tag("Resources", *resources),
        tag("Assignments", *assignments),
    ]
    text = tag("Project", *parts, **({"StartDate": moment("01 08"), "CalendarUID": 1, "MinutesPerDay": 480} | values))
    rooted = text.replace("<Project>", '<Project xmlns="http://schemas.microsoft.com/project">', 1)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{rooted}\n'


# Primavera


def p6_calendar(key, days="23456", shifts=OFFICE, off=(), **values):
    """`off` are days of March."""
    times = "".join(f"(0||{index}(s|{a}|f|{b})())" for index, (a, b) in enumerate(shifts))
    each = "\x7f\x7f  ".join(f"(0||{day}()({times * (day in days)}))" for day in "1234567")
    holidays = "".join(f"(0||{index}(d|{46446 + day})())" for index, day in enumerate(off))
    data = f"(0||CalendarData()((0||DaysOfWeek()({each}))(0||VIEW(ShowTotal|Y)())(0||Exceptions()({holidays}))))"
    usual = {"clndr_id": key, "clndr_name": f"Calendar {key}", "clndr_type": "CA_Base", "day_hr_cnt": 8}
    return usual | {"clndr_data": data} | values


def activity(code, days, stored=None, **values):
    """Its code is a letter, whose number in Unicode is its key. Dates may be short."""
    usual = {"task_id": ord(code), "proj_id": 1, "wbs_id": 1, "clndr_id": 1, "task_code": code, "task_type": "TT_Task"}
    usual |= {"task_name": f"Activity {code}", "remain_drtn_hr_cnt": days * 8, "target_drtn_hr_cnt": days * 8}
    usual["status_code"] = (
        "TK_Complete" if "act_end_date" in values else "TK_Active" if "act_start_date" in values else "TK_NotStart"
    )
    if stored:
        usual["early_start_date"], usual["early_end_date"] = stored.split(" - ")
    return usual | values


def relation(before, after, kind="FS", days=0):
    ends = {"task_id": ord(after), "pred_task_id": ord(before), "proj_id": 1, "pred_proj_id": 1}
    return ends | {"pred_type": f"PR_{kind}", "lag_hr_cnt": days * 8}


def p6_project(key=1, **values):
    usual = {"proj_id": key, "proj_short_name": f"P{key}", "clndr_id": 1, "export_flag": "Y"}
    return usual | {"plan_start_date": "01 08", "last_recalc_date": "01 08"} | values


def xer(activities, relations=(), *, data_date="01 08", calendars=(), options=None, **tables):
    usual = {
        "PROJECT": [p6_project(last_recalc_date=data_date)],
        "CALENDAR": [p6_calendar(1), *calendars],
        "SCHEDOPTIONS": [{"schedoptions_id": 1, "proj_id": 1} | (options or {})],
        "PROJWBS": [{"wbs_id": 1, "proj_id": 1, "proj_node_flag": "Y", "wbs_short_name": "P", "wbs_name": "Depot"}],
        "TASK": activities,
        "TASKPRED": [{"task_pred_id": key} | row for key, row in enumerate(relations, 1)],
    }
    lines = ["ERMHDR\t19.12\t2027-02-01\tProject\tadmin\tadmin\tdb\tProject Management\tUSD"]
    for name, rows in (usual | tables).items():
        fields = list(dict.fromkeys(field for row in rows for field in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *fields])] if rows else []
        lines += ["\t".join(["%R", *(_cell(field, row.get(field, "")) for field in fields)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def _cell(field, value):
    return moment(value, " ") if "_date" in field and 0 < len(value) < 9 else str(value)
