"""The words by which files name things, in English, German and French. Each is a pattern.

They are kept as text, so that only those in use are compiled. The modules named `…_headers`
apply them.
"""

import math

from zinsfuss.text.words import folded

# Life tables
AGE_IN_OTHER_LANGUAGES = (
    "edad|eta|leeftijd|idade|wiek|alder|ikä|věk|életkor|yaş|vârsta|starost|umur|usia|tuổi|"
    "возраст|вік|ηλικία|年齢|年龄|年齡|연령|나이|العمر|גיל"
)
OTHER = "other"  # This is a column of a life table from which the table cannot be built.
MEASURES = {
    OTHER: r"expecta|erwartung|esperance|person.years|years lived|durchleb|exposure|expos|"
    r"margin of error|population$|force of|standard error",
    "p": r"survival prob|prob\w* of surviv|berlebenswahrsch|prob\w* de survie",
    "m": r"central|death ?rate|sterbeziffer|sterberate",
    "q": r"prob\w* of (death|dying)|probdeath|(death|mortality) ?prob|sterbe(ns)?wahrsch|quotient|"
    r"prob\w* de (d.{0,2}c.{0,2}s|mourir)|mortality( rate)?$|rates? of mortality|"
    r"taux de mortalit|sterblichkeit$",
    "l": r"surviv|lebende|living|lives$|alive|vivants",
    "d": r"deaths|dying|gestorbene|sterbef|\btote\b|\bd.{0,2}c.{0,2}s\b",
}
# Statistical offices mean the central rate by these, and many actuaries mean q.
MAY_BE_CENTRAL = (
    r"\b(tasas?|taxas?|tass[oi]|taux|rata) (\w+ ){1,2}mortali|sterftecijfer|wspo\w+ zgonow|"
    r"mira umrtnosti|dodstal"
)
EXPOSED = (
    r"(?<!stationary )(?<!table )\b(pop(ulation)?|poblacion|popolazione|populacao|bevolk\w+)\b|"
    r"expos|at risk|\bbestand\b"
)
AGE = rf"\b(ages?|\w*alter|{folded(AGE_IN_OTHER_LANGUAGES)})\b|^\W{{0,2}}ge\b|^[\[(]?[xy][\])]?$"
# Words that say nothing against a header's being just the function that it names.
BESIDE_A_MEASURE = (
    r"\w{1,3}|\d+|number|anzahl|nombre|rates?|prob\w*|between|within|next|year|years|jahr\w*|exact|from|"
    r"central|life|lives|death|mortality|mortalit\w*|taux|pour|entre|dying|persons|alive|average|"
    r"remaining|period|mille|per\w*|pro\w*|thousand|cent|both|sexes|total|durchschnittliche"
)
SELECT_ROLES = {
    "issue": r"(issue|entry|select(ion)?) ?age|age at (issue|entry|selection)|eintrittsalter|\[x\]",
    "attained": r"attained ?age|att\.? ?age|erreichtes alter|age atteint",
    "duration": r"duration|dur\.?|policy ?year|select(ion)? (year|duration)|dauer|duree|anciennete",
    "age": r"age|alter|x",
}
SEXES = {
    "male": r"\b(males?|men|m.{0,2}nn(lich\w*|er)?|hommes?|masculin[so]?|"
    r"hombres?|varon(es)?|homens|maschi|uomini|mannen)\b",
    "female": r"\b(females?|women|weiblich\w*|frau(en)?|femmes?|f.{0,2}minin[so]?|"
    r"mujer(es)?|femenino|mulher(es)?|femmine|donne|vrouw(en)?)\b",
}
SEX_CODES = {
    "male": "1 man mr herr monsieur masc mannl maennlich",
    "female": "2 woman mrs ms miss madame mme fem weibl",
}
SEX_LETTERS = {"m": "male", "h": "male", "f": "female", "w": "female"}
BOTH_SEXES = (
    r"(\w{1,2} )?(total|both( sexes)?|unisex|persons|insgesamt|zusammen|ensemble|deux sexes|"
    r"ambos( los)? sexos)"
)
RATE_UNITS = {
    "per-100000": r"(per|pro|je|pour|p\.|[x×*]) ?100[ ,.']?000\b|\b100[ ,.']?000 ?[x×*]? ?q",
    "per-10000": r"(per|pro|je|pour|p\.|[x×*]) ?10[ ,.']?000\b|\b10[ ,.']?000 ?[x×*]? ?q|‱",
    "per-mille": r"‰|o/oo|0/00|per.?mill?e?\b|pro.?mille|pour mille|per thousand|"
    r"(per|pro|je|pour|p\.|[x×*]) ?1[ ,.']?000\b|\b1[ ,.']?000 ?[x×*·]? ?q",
    "percent": r"(?<!\d)(?<!\d )(%|per ?cent|prozent|pour ?cent|\bpct\b)|\d{4} %|per 100\b",
}
TABLE_KEYS = {
    "sex": r"sex[eo]?|gender|geschlecht|sesso|geslacht",
    "year": r"(calendar )?year ?1?|jahr|annee|period[eo]?|perioden|time( period)?|ref date|"
    r"ann?o|jaar",
}
BIRTHDAYS = {
    "last": r"\bALB\b|(?i:\blast birthday)",
    "nearest": r"\bANB\b|(?i:\bnear(est)? birthday)",
    "next": r"(?i)\bnext birthday",
}
BY_YEAR_OF_BIRTH = r"cohort|kohorte|generation|birth|geburtsjahr|jahrgang|naissance"
FOOTER = r"(?i)[*(©]|\d\)|source|quelle|note|anmerk|copyright"
SUMMARY = (
    r"(?i)\b(total|sum|mean|median|modal|average|radix|annuity|updated?|source|quelle|notes?)\b|"
    r"^e ?\W?\d+\W?$"
)
CONTINUED = (
    r"(?i)[\s,–—-]*[(\[]?\b(cont(inued|'?d|\.)|con\.|fortsetzung|forts\.|suite|continuaci[oó]n)"
    r"\.?[)\]]?$"
)

# Select tables
SELECT_DESCRIPTION = "select age|year select"
AGE_AT_SELECTION = r"issue|select|entry|\["
SELECT_DURATION = (
    r"(?:(?:durations?|dur\.?|dauer|duree|year|select|sel|d|t|q) ?)?(\d{1,3})"
    r"|(?:1000 ?)?q\(?\[x(?:-\d+)?\](?:\+(\d+))?\)?"
)
ULTIMATE = r".*\bult.*|.*\d ?\+|(?:1000 ?)?q\(?x(?:\+\d+)?\)?"

# Tables of factors
BEFORE_AN_AGE = r"(?i)^(age|alter|x)[ _=:]*"
FACTOR = r"(?i)annuit|factor|multipl|value|barwert|kapitalwert|faktor|vervielf|rente|^a\W?x"
RATE_OF_A_FACTOR = (
    r"(?:(?:discount|interest|assumed)[ _]?)?rate(?: of \w+)?|interest|discount|yield|[ir]|"
    r"(?:rechnungs)?zins(?:satz|fuss)?|taux(?: d'interet| technique)?"
)

# Time and cash flows
BESIDE_A_UNIT_OF_TIME = r"\b(time|term|t|in|policy|projection|payment|no|number|from now)\b"
# As the keys of columns, these head years from now, unless a unit follows them.
TIME = (
    r"(times?|t|terms?|(calendar_)?years?|maturity|tenor|zeit|(kalender)?jahre?|laufzeit|"
    r"temps|annees?)"
)
TIME_UNITS = {
    "years": r"yrs?|years?|jahr(?:en?)?|ans?|annees?|jaar|jaren|anos?|ann[oi]|年|년",
    "quarters": r"quarters?|quartale?|trimestres?",
    "months": r"mos?|mths?|months?|monat(?:en?)?|mois|maand(?:en)?|mes(?:es?|i)?|[かヶカ个個]?月",
    "weeks": r"wks?|weeks?|wochen?|semaines?",
    "days": r"days?|tag(?:en?)?|jours?",
}
PAYMENT = r"amounts?|payments?|cash_?flows?|betrag|zahlung(en)?|montant|flux"
PAYMENT_DATE = r"((payment|value|due)_?)?dates?|(zahlungs|valuta)?datum|echeance"

# Curves
UNIT_OF_TERMS = r"(?i)((term|tenor)[ _])?(units?|einheit)|"
ACCUMULATION = "accumulat|aufzins"
CURVE_TERM = r"\b(terms?|maturit(y|ies|e)|tenors?|(rest)?laufzeit|echeance|duree|ttm|horizon)\b"
CURVE_RATE = r"(rates?|spot(_rate)?|yield|zins(satz)?|taux)(_?\(.*\)|_?(in_)?%)?"
CURVE_VALUE = r"(obs_)?value|wert|valeur"
# The first of each two patterns counts anywhere, and the second only in a column's own header.
CURVE_KINDS = {
    "spot": (r"\b(spot|zero|zc|zerobond|nullkupon|kassa)",),
    "forward": (
        r"\b(forward|fwd)s? (?!looking)(\w+ )?(rate|yield|curve|zins)|\bfwds\b|forwardzins|"
        r"terminzins|taux (a terme|forward)",
        r"\b(forward|fwd)s?\b(?! looking| fill)",
    ),
    "par": (r"\bpar (swap |bond )?(rate|yield|curve|coupon)|\bau pair\b", r"(^| )par$"),
    "discount": (
        r"discount factor|(abzinsungs|diskont\w*)faktor|facteurs? d actu",
        r"^df\b|^(zero |zero coupon |zcb )(bond )?price",
    ),
}
COMPOUNDINGS = {
    math.inf: (r"continuous(ly)? ?compound|compound\w* continu|\bstetig", r"\bcontinu|\bcc$"),
    2: (r"(bond|coupon) equivalent", r"\bbey\b|semi ?annual|half ?yearly|halbjahrlich|semestriel"),
    1: (r"\bannual (zero|spot|effective)|effective annual", r"\beffe[ck]ti[vf]|\bannual(ly)?$"),
}
COMPOUNDING_PERIODS = {
    2: r"(semi ?annual|half ?year)(ly)?",
    1: r"(?<!semi )(?<!half )(annual|year)(ly)?",
    4: "quarterly",
    12: "monthly",
}
PARAMETER = r"(?i)(beta|tau|lambda|theta|alpha|gamma|kappa|[βτλ]|b|factor|pc|param\w*|coef\w*)"
SHORTER_THAN_A_YEAR = (
    r"\b(per|a|pro|je|par) (month|quarter|half year|week|day|monat|quartal|tag|mois|trimestre)\b|"
    r"\b[pa] m$|monatszins"
)
MAY_BE_PAR = r"\b(swaps?|ois)\b|constant maturity|yields? to maturity|\bytm\b"

# Member files
UNTIL = r"\b(to|until|till|bis)\b"
ENDS_AS_A_LABEL = r"\b(name|id|no|nr|number)$"
FIELDS = {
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
    "salary": r"((pensionable|current|basic|base|gross|plan|covered|insured|avg|average) )?"
    r"(salary|salaries|sal|pay|wages?|earnings|comp(ensation)?|payroll)( rate| amount)?|"
    r"(jahres|brutto)?(gehalt|lohn)|salaire|remuneration",
    "service": r"((past|credited|pensionable|benefit|accrued|completed) )?(service|svc)( length)?|"
    r"(years|length) of service|of service|yos|tenure|dienst(jahre|zeit)|anciennete",
    "hire_date": r"(date (of )?)?(hired?|join(ed|ing)|entry|employment)( date| on)?|do[hj]|"
    r"(employment|service) start( date)?|eintritt(sdatum)?|date d (entree|embauche)",
    "selected_at": r"select(ion)? age|age at selection",
    "value": r"(present )?value|pv|price|barwert|wert|valeur( actuelle)?",
    "monthly": r"monthly (payments?|income|payout)|"
    r"((pension|benefit|annuity|amount|payment|income) )?(per|a) month",
    "lump_sum": r"lump ?sum( offer(ed)?| amount| value| option)?|(commuted|transfer|cash) value|"
    r"cetv|buy ?out( offer| amount)?|cash offer|(kapital)?abfindung",
}
# A header with one of these words may be about the field. That draws a warning, and no more.
HINTS = {
    "guarantee": r"guar\w*|gua|gtee|gtd|certain|garant\w*",
    "growth": r"cola|esc(al\w*)?|index\w*|increases?|infl\w*|[cr]pi|lpi|\w*dynamik|reval\w*|"
    r"uplift|(annual|yearly) adj\w*",
    "defer": r"def(er\w*)?|aufschub\w*",
    "frequency": r"freq\w*",
    "term": r"term|laufzeit",
    "end_age": r"(stop|cease|cessation|expiry) age",
    "loading": r"(health|mortality|mort|medical) (loading|rating|multiple|factor)",
    "age_shift": r"set ?(back|forward)|age rating",
}
SPOUSE_IN_SHORT = r"\b(surv|sps|spse?|ben(ef?)?|cont(ingent)?|co|ca|jt|rev|wid|hbl?)\b"
OF_A_LIFE = r"\b(age|alter|dob|birth|sex|gender|pct|percent(age)?|share|frac\w*|prop\w*)\b"
AT_ENTRY = r"entry|issue|eintritt|purchase|inception"
SINCE_ENTRY = (
    r"\b(dur(ation)?|elapsed|in ?force|pol(icy)? (year|month)|seit|anciennete)\b|"
    r"\b(entry|issue|inception|start|purchase) (date|year)"
)
# These are other words for the choices of a field.
CHOICES = {
    "immediate": r"(in )?arrears?|nachschussig|postnumerando|(a )?terme echu",
    "due": r"(in )?advance|vorschussig|pra?enumerando|(a terme )?a echoir|d avance",
    "whole-life": r"whole (of )?life( (as|in)surance)?",
    "term": r"(level )?term( life| (as|in)surance)?",
    "endowment": r"endow(ment (as|in)surance)?",
}
SPOUSE = r"spouses?|partners?|depend[ae]nts?|beneficiary|survivors?|widows?|wife|husband|"
SPOUSE += r"ehe(gatten?|partners?|frau)|(du )?conjointe?"
OTHER_LIFE = rf"also|other|second|2nd|joint|{SPOUSE}"
SURVIVORS_SHARE = (
    r"(pension |benefit )?(share|fraction|proportion|percent(age)?|pct)|pension|quote|anteil"
)
USUAL_UNITS = (
    r"in|en|yrs?|years?$|jahren?$|ans|annees$|per ?cent$|pct|prozent|eur|euros?|usd|gbp|chf|p ?a|"
    r"per (year|annum)|annual|yearly|annuel(le)?|jahrliche?|members?|code|s"
)
MONTHS = r"month(s|ly)?|monat(s|e|liche?)?|mensuel(le)?|mois"
OTHER_UNITS = rf"{MONTHS}|week(s|ly)?|days|quarterly|bps?"
IDENTIFIER = (
    r"((policy|police|member|vertrags?|contract|employee|personal|mitglieds?) ?)?"
    r"(id|no|nr|number|nummer|numero|ref|key)?|(first |last |sur|vor|nach)?name|(pre)?nom"
)
NOTHING = r"|0+( 0+)?|no?|none|n a|na|null|nan|nil|false|falsch|nein|non|single|ledig"
COUNT = (
    r"(.* )?(count|head(count|s)|lives|weight|anzahl|anz|bestand|effectifs?|nb|aantal|qty)( .*)?"
    r"|(number|num|no|n|nombre) (of |de |d )?(members|people|persons|pol\w+|\w+ers|\w+ees|\w+ants)"
    r"|members|persons|people|policies|pensioners|retirees|participants|personen"
)
COUNT_OR_NUMBER = r"number|nombre|num|n"
SHORT_PERIOD = (
    r"(\w+ )?(per |a |pro |par )?(month|quarter|week|fortnight|monat|quartal|mois)(ly|lich)?"
    r"|pcm|mtl|mensuel(le)?|trimestriel(le)?|viertelj\w+|halbj\w+|(half|semi) ?(year|annual)(ly)?"
)
NO_MONTH = r"(\w+ )?(per |a )?(year|annual|annum|week|quarter)(ly)?|p a"
PERIOD = r"\b(per|period(icity)?|basis|unit|mode|payable|paid)\b"
STATUS = r"stat(us|ut)|zustand|situation|(member|participant) (type|category|class)"
STATES = {
    "dead": r"dead|deceased|died|verstorben|gestorben|decedee?|overleden|fallecid[oa]",
    "waiting": r"deferreds?|preserved|vested|actives?|akti[vf]\w*|anwart\w+|acti(f|ve)s?|differee?",
    "gone": r"lapsed|surrendered|cancell?ed|terminated|transferred|suspended|withdrawn|commuted|"
    r"exited|expired|matured|inactive|storniert|ausgeschieden|resiliee?",
    "paid": r"retire[de]s?|pensioners?|pay(ment)?|force|annuitant|alive|disab\w+|ill health|"
    r"beneficiary|widow(er)?|spouse|depend[ae]nt|survivor|\w*rentner\w*|witwer?|retraitee?",
}
KIND_OF_MEMBER = rf"{STATUS}|categor|\b(type|class|group|kind|section|cat|gruppe|art)\b"
ACTIVE = r"a|act|(actives?|employees?|staff|in service|akti[vf]\w*|acti(f|ve)s?)( members?)?"
DEFERRED = r"^(d|def|tv|vt|v)$|defer|preserved|vested|terminated|anwart|differe"
ENDS_AS_AN_ID = r"(id|\b(no|nr|num|number|nummer|ref|reference|key|ssn|nino|matricule))$"
NO_PENSION = r"\b(id|no|nr|code|year$|date|age|lump|value|type|factor|rate|increase|pct|percent)\b"
IN_PAYMENT = (
    r"(?<!not )(?<!not in )(?<!deferred )(?<!future )"
    r"\b(retire[de]s?|pensioners?|in pay(ment)?|annuitants?|\w*rentner\w*|retraitee?s?)\b"
)
DEATH = (
    r"date of death|death date|dod|(is )?(dead|deceased|died)|(sterbe|todes)(datum|tag)|"
    r"date (de )?deces"
)
START = (
    r"\b(retire\w*|ret|commence\w*|nr[ad]|npa|retraite|rentenbeginn\w*|vesting)\b|"
    r"(pension|benefit|payment) start"
)
MARRIED = r"married|marital|verheiratet|familienstand|\b(mariee?|sp|j ?s|joint|survivor)\b"
MONEY = r"amount|\b(amt|pen)\b|pension|benefit|annuity|payment|payout|allowance|income|"
MONEY += r"rente|betrag|montant"
# These are sums of money, but are not what is to be valued.
NO_BENEFIT = (
    r"salar|wage|\bpay(roll)?\b|earning|compensation|gehalt|lohn|salaire|contribution|premium|"
    r"balance|reserve"
)
OF_ALL_LIVES = r"\b(totals?|aggregate|gesamt\w*|summe|sum of)\b"
YEARLY = r"(yearly|annual)( income| payments?)?|(\w+ )?per (year|annum)"
CURRENCY = r"currency( code)?|ccy|wahrung|devise"
NO_MONEY = r"\b(id|no|nr|code|zip|plz|postcode|year|date|birth|born|dob|phone|value)\b"
NO = r"(?i) *(no?|none|nil|false|falsch|nein|keine?|non|faux) *"
YES_AND_NO = {"0", "1", "y", "n", "j", "yes", "no", "ja", "nein", "oui", "non", "true", "false"}
SCALE_OF_AMOUNTS = (
    r"thousands?|millions?|tausend|millionen|milliers|(?<![\d,.])(1[ ,.']?)?000s?\b|"
    r"\b(tsd|mio|[tkm](eur|chf|usd|gbp))\b|\b[tkm]€|[$£€] ?[km]\b|[(\[][km][)\]]|(?<=\bin )k\b"
)
# A search for each of these is many times quicker than one for all the words below.
TOTAL_STEMS = "tota", "sum", "gesamt", "somme", "average", "schnitt", "moyenne"
TOTAL = r"((grand|sub|sous|overall)[ -]?)?(totals?|totaux|(?<!lump[ -])sum|somme)( general)?|"
TOTAL += r"(gesamt|zwischen|end)?summe|(ins)?gesamt"
MEAN = r"averages?|durchschnitt|moyenne"

# Sheets of pension plans
HOLDS_CHANGES = "(?i)change|impact|effect"
OF_A_MOVEMENT = r"change|impact|effect|duration|rate|cost|interest|gain|loss|share|ratio|date"
GROSS_LIABILITY = (
    r"[dpa]bo|apbo|tpl|aal|(defined|projected|accumulated)? ?(pension |benefit )*obligations?|"
    r"(total|gross|accrued)( pension| opeb)? liabilit(y|ies)|(pensions)?verpflichtung(en)?"
)
NET_LIABILITY = r"npl|nol|net (pension |opeb )?(liabilit(y|ies)|obligation)( asset)?|deficit"
ANY_LIABILITY = (
    r"(pension |scheme |plan )?liabilit(y|ies)|current( discount)?( rate)?|base( case)?|central|"
    r"reported|(present )?value|pv|amount|barwert"
)
ASSETS = r"((fair value of |plan |scheme )*assets|(plan )?fiduciary net position|planvermogen)"
PLAN = r"(plan|scheme|company|firm|employer|sponsor|entity|fund|issuer|ticker)( (name|id|no))?"
DIRECTION = r"increase|decrease|higher|lower|up|down|rise|fall|plus|minus"
SCENARIO = "scenario|szenario|case|shift|sensitivity|change|label|description"
