"""Headers that mean a field without being its name, in English, German and French."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from zinsfuss.text.words import words_of

_MEANINGS = {
    "age": r"((entry|issue|current|attained|exact) ?)?age( at (entry|issue|valuation)| actuel)?|"
    r"(eintritts|lebens)?alter",
    "sex": r"sexe?|gender|geschlecht|genre|m [fw]|h f",
    "birth_date": r"date of birth|d ?o ?b|birth ?(date|day)?|born|geburts(datum|tag)|"
    r"geb ?(dat(um)?|am)|geboren( am)?|(date (de )?)?naissance|nee? (e )?le",
    "birth_year": r"year of birth|yob|birth ?year|cohort|geburtsjahr|jahrgang|"
    r"annee (de )?naissance",
    "rate": r"((technical|valuation) )?((interest|discount)( rate)?|rate)|rate of interest|"
    r"(rechnungs|technischer )?zins(satz|fuss|fuß)?|taux( d interet| technique| d actualisation)?",
    "amount": r"((pension|benefit|annuity) ?)?amount|(accrued )?(pension|benefit|annuity)|"
    r"sum (assured|insured)|face( amount| value)?|(jahres|alters)?(rente|betrag)|"
    r"renten(betrag|hohe)|versicherungssumme|montant( de la rente)?|capital( assure)?",
    "term": r"((policy|benefit) )?term|laufzeit|(versicherungs|renten)?dauer|duree",
    "defer": r"defer(ral|ment|red)?( period)?|aufschub(zeit|dauer)?|differe",
    "start_age": r"(start(ing)?|(normal )?(retirement|pension)|commencement) ?age|nra|npa|"
    r"(rentenbeginn|renteneintritts|renten|pensions|pensionierungs|beginn)alter|"
    r"age de (la )?(retraite|depart|liquidation)",
    "end_age": r"(end(ing)?|expiry|ceasing|maturity) ?age|(end|schluss|ablauf)alter|"
    r"age (de fin|terme)",
    "frequency": r"(payment )?freq(uency)?|payments( per| a)?|zahl(ungs)?weise|"
    r"frequence|periodicite",
    "timing": r"(payment )?timing|falligkeit",
    "growth": r"(growth|escalation|indexation|increase)( rate)?|cola|"
    r"(renten)?(dynamik|trend|steigerung)|(taux de )?revalorisation",
    "guarantee": r"guaranteed?( period)?|(renten)?garantie(zeit)?|(periode|annuites) garanties?",
    "reversion": r"reversion(ary)?( share| fraction| pension| rate)?|(taux de )?reversion|"
    r"(hinterbliebenen|witwen)(quote|satz)",
    "table": r"((mortality|life) ?)?table|mortality|(sterbe)?tafel|table de mortalite",
    "premium_term": r"premium (paying |payment )?(term|period)|(beitrags|pramien)(zahlungs)?dauer",
    "premium_frequency": r"premium (payment )?(freq(uency)?|mode)|"
    r"(beitrags|pramien)zahl(ungs)?weise",
    "expense": r"(expenses?|costs?|commission|\w*kosten|frais)( rate| loading)?",
    "lapse": r"(lapse|surrender|withdrawal)(s| rate)?|storno(quote|rate)?",
    "kind": r"(cover|insurance) type|versicherungsart",
    "selected_at": r"select(ion)? age|age at selection",
    "value": r"(present )?value|pv|price|barwert|wert|valeur( actuelle)?",
    "monthly": r"monthly (payments?|income|payout)|"
    r"((pension|benefit|annuity|amount|payment|income) )?(per|a) month",
    "lump_sum": r"lump ?sum( offer(ed)?| amount| value| option)?|(commuted|transfer|cash) value|"
    r"cetv|buy ?out( offer| amount)?|cash offer|(kapital)?abfindung",
}
# `pension` has its own words for these.
_IN_A_PENSION = {"amount": "monthly", "growth": "cola", "reversion": "survivor"}
_IN_A_PENSION |= {"also_age": "spouse_age", "also_sex": "spouse_sex"}
BY_THE_MONTH = "monthly", "monthly_amount", "bridge", "pop_up"
_SPOUSE = r"spouses?|partners?|depend[ae]nts?|beneficiary|survivors?|widows?|wife|husband|"
_SPOUSE += r"ehe(gatten?|partners?|frau)|(du )?conjointe?"
_OF_THE_OTHER = rf"also|other|second|2nd|joint|{_SPOUSE}"
_SHARES = r"(pension |benefit )?(share|fraction|proportion|percent(age)?|pct)|pension|quote|anteil"
_UNITS = (
    r"in|en|yrs?|years?$|jahren?$|ans|annees$|per ?cent$|pct|prozent|eur|euros?|usd|gbp|chf|p ?a|"
    r"per (year|annum)|annual|yearly|annuel(le)?|jahrliche?|members?|code|s"
)
_MONTHS = r"month(s|ly)?|monat(s|e|liche?)?|mensuel(le)?|mois"
_OTHER_UNITS = rf"{_MONTHS}|week(s|ly)?|days|quarterly|bps?"
_IDENTIFIER = re.compile(
    r"((policy|police|member|vertrags?|contract|employee|personal|mitglieds?) ?)?"
    r"(id|no|nr|number|nummer|numero|ref|key)?|(first |last |sur|vor|nach)?name|(pre)?nom"
)


class Likeness(NamedTuple):
    name: str
    doubt: str = ""  # This says why it is not taken unless it is named.
    has_rival: bool = False  # If so, another column or an option gives the field on purpose.


def is_identifier(header: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(words_of(header)))


def is_of_the_other(header: str) -> bool:
    """It speaks of the second life."""
    return bool(re.search(rf"\b({_SPOUSE})", words_of(header)))


def is_monthly(header: str) -> bool:
    return bool(re.search(rf"\b({_MONTHS})\b|\bmonats", words_of(header)))


def has_other_unit(header: str) -> bool:
    return bool(re.search(rf"\b({_OTHER_UNITS})\b|\bmonats", words_of(header))) or "‰" in header


def likeness(header: str, names: Collection[str]) -> Likeness | None:
    """The field among `names` that the header stands for."""
    meanings = _meanings(header)
    if "lump_sum" in names:
        meanings = [_IN_A_PENSION.get(meaning, meaning) for meaning in meanings]
    if (name := next((meaning for meaning in meanings if meaning in names), None)) is None:
        return None
    is_odd = has_other_unit(header) and name != "frequency"
    if name in BY_THE_MONTH:
        is_odd = not is_monthly(header) if name == "monthly" else is_odd and not is_monthly(header)
    return Likeness(name, "its unit may be another" * is_odd)


def misspelling(header: str, names: Collection[str]) -> Likeness | None:
    from difflib import get_close_matches

    close = get_close_matches(words_of(header).replace(" ", "_"), names, 1, 0.85)
    return Likeness(close[0], "it is spelt otherwise") if close else None


@lru_cache(maxsize=4096)
def _meanings(header: str) -> list[str]:
    is_others = re.search(rf"\b({_OF_THE_OTHER})| 2$", words_of(header))
    whole = words_of(re.sub(r"\(.*?\)|\[.*?\]", " ", header))
    bare = re.sub(rf"\b({_UNITS}|{_OTHER_UNITS})\b|\bmonats", " ", whole)
    if is_others:
        whole, bare = (
            re.sub(rf"\b({_OF_THE_OTHER})( life)?| 2$", " ", words) for words in (whole, bare)
        )
    texts = [" ".join(words.split()) for words in (whole, bare)]
    found = [n for text in texts for n, pattern in _MEANINGS.items() if re.fullmatch(pattern, text)]
    if not is_others:
        return [*(text.replace(" ", "_") for text in texts), *found]
    if re.fullmatch(_SHARES, texts[0]) or (not texts[1] and "%" in header) or "reversion" in found:
        return ["reversion"] * ("%" in header or texts[0] != "pension")
    return [f"also_{name}" for name in found] + ["also_age"] * (words_of(header) == "also")
