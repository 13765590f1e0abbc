"""Made-up life tables, laid out as statistical offices export theirs: one figure to a row."""

import csv
import io
import math

AGES = range(101)
YEARS, SEXES = (2021, 2022), ("male", "female")


def rates(sex, year):
    level = (1 if sex == "male" else 0.6) * (1 if year == 2022 else 1.1)
    forces = (level * (0.0003 + 0.004 * (x == 0) + 0.000025 * 1.1**x) for x in AGES[:-1])
    return [*(round(1 - math.exp(-force), 5) for force in forces), 1]


def functions(sex, year):
    q, living = rates(sex, year), [100000.0]
    for rate in q:
        living.append(living[-1] * (1 - rate))
    lived = [(living[x] + living[x + 1]) / 2 for x in AGES]
    return {
        "m": [round(rate / (1 - rate / 2), 5) for rate in q],
        "e": [round(sum(lived[x:]) / living[x], 1) for x in AGES],
        "d": [round(living[x] * q[x]) for x in AGES],
        "q": q,
        "p": [round(1 - rate, 5) for rate in q],
        "L": list(map(round, lived)),
        "l": list(map(round, living[:-1])),
        "T": [round(sum(lived[x:])) for x in AGES],
        "error": [round(math.sqrt(rate) / 500, 5) for rate in q],
        "1000q": [round(1000 * rate, 2) for rate in q],
    }


def export(header, indicators, row, separator=",", is_sorted=False):
    """`row` makes the cells from an indicator's name, a sex, a year, an age and a figure."""
    rows = [
        row(name, sex, year, age, figure)
        for sex in SEXES
        for year in YEARS
        for function, name in indicators.items()
        for age, figure in enumerate(functions(sex, year)[function])
    ]
    text = io.StringIO()
    rows = sorted(rows, key=str) if is_sorted else rows
    csv.writer(text, delimiter=separator).writerows([header.split(","), *rows])
    return text.getvalue()


def code(age):
    return {0: "Y_LT1", 100: "Y_GE100"}.get(age, f"Y{age}")


def worded(age):
    return {0: "Less than 1 year", 1: "1 year", 100: "100 years or over"}.get(age, f"{age} years")


def flag(age, year):
    return "e" if age > 90 and year == 2022 else "p" * (age < 3)


CODES = {"m": "DEATHRATE", "e": "LIFEXP", "d": "NUMBERDYING", "q": "PROBDEATH", "p": "PROBSURV"}
CODES |= {"L": "PYLIVED", "l": "SURVIVORS", "T": "TOTPYLIVED"}
LABELS = {
    "m": "Age specific death rate (Mx)",
    "e": "Life expectancy at given exact age (ex)",
    "q": "Probability of dying between exact ages (qx)",
    "p": "Probability of surviving between exact ages (px)",
    "L": "Person-years lived between exact age (Lx)",
    "l": "Number left alive at given exact age (lx)",
}
BOTH = {function: (CODES[function], label) for function, label in LABELS.items()}
ELEMENTS = {
    "l": (1, "Number of survivors at age x (lx)"),
    "d": (2, "Number of deaths between age x and x+1 (dx)"),
    "q": (3, "Death probability between age x and x+1 (qx)"),
    "error": (4, "Margin of error of the death probability (m.e.(qx))"),
    "L": (6, "Number of life years lived between age x and x+1 (Lx)"),
    "e": (8, "Life expectancy (in years) at age x (ex)"),
}
MERKMALE = {
    "q": ("BEV1", "Sterbewahrscheinlichkeit [q(x)]"),
    "p": ("BEV2", "Überlebenswahrscheinlichkeit [p(x)]"),
    "l": ("BEV3", "Überlebende [l(x)]"),
    "e": ("BEV4", "Durchschnittliche Lebenserwartung [e(x)]"),
}
CONTENTS = {
    "l": "Survivors at age x",
    "d": "Deaths at age x to x+1",
    "e": "Expectation of life, at age x",
    "1000q": "Probability of death at age x (per 1 000)",
}
FUNZIONI = {
    "l": ("SURV", "sopravviventi - lx"),
    "1000q": ("PRO", "probabilità di morte (per 1.000) - qx"),
    "L": ("YEARS", "anni vissuti - Lx"),
    "e": ("EXP", "speranza di vita - ex"),
}
EUROSTAT = "DATAFLOW,LAST UPDATE,freq,indic_de,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG"
FLOW = "ESTAT:DEMO_MLIFETABLE(1.0)", "14/03/24 23:00:00"
EXPORTS = {
    "codes": lambda: export(
        EUROSTAT,
        CODES,
        lambda i, s, y, x, f: [*FLOW, "A", i, s[0].upper(), code(x), "XX", y, f, flag(x, y)],
        is_sorted=True,
    ),
    "labels": lambda: export(
        EUROSTAT,
        LABELS,
        lambda i, s, y, x, f: [*FLOW, "Annual", i, f"{s.title()}s", worded(x), "Utopia", y, f, ""],
    ),
    "codes beside labels": lambda: export(
        "indic_de,Demographic indicator,sex,Sex,age,Age class,TIME_PERIOD,Time,OBS_VALUE,OBS_FLAG",
        BOTH,
        lambda i, s, y, x, f: [*i, s[0].upper(), s, code(x), worded(x), y, "", f, flag(x, y)],
    ),
    "codes with labels": lambda: export(
        "indic_de,sex,age,TIME_PERIOD,OBS_VALUE",
        BOTH,
        lambda i, s, y, x, f: [":".join(i), f"{s[0].upper()}:{s}s", f"{code(x)}:{worded(x)}", y, f],
    ),
    "vectors": lambda: export(
        "REF_DATE,GEO,Age group,Sex,Element,UOM,UOM_ID,SCALAR_ID,VECTOR,COORDINATE,VALUE,DECIMALS",
        ELEMENTS,
        lambda i, s, y, x, f: [
            *(y, "Utopia", f"{x} years" + " and over" * (x == 100), f"{s.title()}s", i[1]),
            *(("Years", 308) if i[0] == 8 else ("Number", 223)),
            *(0, f"v{len(s)}{i[0]}{x:03}", f"1.{x + 1}.{len(s)}.{i[0]}", f, 5 * (i[0] in (3, 4))),
        ],
    ),
    "flat file": lambda: export(
        "statistics_label,time_label,time,1_variable_label,1_variable_attribute_code,"
        "1_variable_attribute_label,2_variable_label,2_variable_attribute_code,"
        "2_variable_attribute_label,value,value_unit,value_variable_code,value_variable_label",
        MERKMALE,
        lambda i, s, y, x, f: [
            *("Sterbetafeln", "Jahr", y, "Geschlecht"),
            *(("GESM", "männlich") if s == "male" else ("GESW", "weiblich")),
            *("Vollendetes Alter", f"ALT{x:03}", f"{x} Jahre", str(f).replace(".", ",")),
            *("Jahre" if i[0] == "BEV4" else "Anzahl", *i),
        ],
        separator=";",
    ),
    "contents": lambda: export(
        "sex,age,year,contents,Life tables",
        CONTENTS,
        lambda i, s, y, x, f: [f"{len(s) // 2 - 1} {s.title()}s", f"{x:03} {x} years", y, i, f],
    ),
    "funzioni": lambda: export(
        "Territorio,TIPO_DATO,Funzioni biometriche,SEXISTAT1,Sex,ETA1,Età,TIME,Periodo,Value,Flags",
        FUNZIONI,
        lambda i, s, y, x, f: ["Utopia", *i, len(s) // 2 - 1, s, f"Y{x}", f"{x} anni", y, y, f, ""],
    ),
}
