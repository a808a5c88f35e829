"""What headers mean, in English, Spanish, French, Portuguese and Indonesian."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

from fisat_widgets.data.units import CENTIMETRES_IN


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


LENGTH_WORDS = word_set(
    "length lengths len lng lngt lgth size sizes ml midlength midlengths midpoint midpoints "
    "lengthclass lclass tl fl sl cl cw lt lf ls lh lc dml ljfl totallength forklength "
    "standardlength talla tallas longitud largo long longueur longueurs taille tailles "
    "comprimento comprimentos comp compr tamanho ct panjang ukuran pal pafl afl pcl svl efl"
)
WEIGHT_WORDS = word_set(
    "weight weights wt wgt w tw bw mass peso pesos poids masse massa berat bobot"
)
_BIOMASS_WORDS = word_set("biomass biomasa biomasse biomassa tonnage tonelaje tonelagem")
COUNT_WORDS = word_set(
    "count counts n nb no nos num nr nro number numbers freq frequency frequencies frec frecuencia "
    "frecuencias frequence frequences frequencia effectif effectifs eff nombre numero cantidad "
    "quantidade qtd qtde qty quantity individuals individuos individus ind ejemplares exemplares "
    "abundance abundancia abondance jumlah frekuensi frek ekor banyaknya conteo contagem "
    "hlnoatlngt canoatlngt percent percentage pct porcentaje pourcentage porcentagem persen "
    "persentase proportion"
)
# Crabs and rays are measured across, and scallops by their height.
_WIDTHS = word_set("width wd breadth ancho anchura largeur largura lebar")
_ACROSS = _WIDTHS | word_set("height altura alto hauteur tinggi diameter diametro diametre")
_FACTOR = re.compile(
    r"(sub|rais|expan|elev|ampli|weighting|hochrech)\w*(fa[ck]?t|fac$|ratio|frac|coef)"
    r"|^(rais(e|ing)|expansion|weighting|multipli(er|cador|cateur)|pondera(dor|cion|tion))$"
    r"|(fa[ck]?t|coef|frac)\w*(rais|expan|elev|ampl|muestr|ponder|extrap|pengali)"
)
_OF_FISH = word_set(
    "of de at fish fishes peces poissons peixes ikan total measured medidos mesures diukur pcs "
    "specimens individu hl ca"
)

# The first role with a word in the header is the header's role.
_ROLES = {
    "derived": word_set("cumulative cum acumulada acumulado cumulee kumulatif ln log sd se cv"),
    "species": word_set(
        "species spp sp spec especie especies espece especes spesies taxon taxa scientific "
        "scientificname cientifico scientifique ilmiah speccode aphiaid commonname vernacular "
        "vernaculaire vulgar"
    ),
    "unit": word_set("unit units unidad unidades unite unidade satuan"),
    "sex": word_set("sex sexo sexe kelamin gender"),
    "other": word_set(
        "mesh malla maille malha depth profundidad profondeur profundidade kedalaman lat latitude "
        "latitud lon longitude temp temperature temperatura salinity maturity madurez maturite "
        "maturidade tkg stage price precio prix preco harga vessel boat barco navire kapal otolith "
        "gonad duration effort cohort birth"
    ),
    "weight": WEIGHT_WORDS,
    "length": LENGTH_WORDS,
    "date": word_set("date dates fecha fechas data datas tanggal tgl datetime timestamp datum"),
    "age": word_set("age ages edad idade umur"),
    "year": word_set("year years yr yy yyyy ano anos anio anno annee annees an tahun thn"),
    "month": word_set("month months mon mes meses mois bulan bln"),
    "quarter": word_set("quarter qtr trimestre triwulan kuartal"),
    "week": word_set("week wk semana semaine"),
    "day": word_set("day dd dia jour hari"),
    "place": word_set(
        "id code codigo kode haul tow station site trip set block lance estacion estacao trait "
        "stasiun lokasi gear arte engin alat port puerto porto area zone zona tag record serial "
        "urut index unnamed remarks notes comments fleet flota flotte flottille frota armada "
        "flt survey metier fishery sector region stratum"
    ),
    "count": COUNT_WORDS,
    "class": word_set(
        "class classes clase clases classe kelas interval intervalo selang bin mid marca"
    ),
}
_WHOLE_HEADERS = {
    **dict.fromkeys(("l", "cm", "mm", "nilai tengah", "titik tengah", "punto medio"), "length"),
    **dict.fromkeys(("ponto medio", "point milieu", "mid point", "ac", *_ACROSS), "length"),
    **dict.fromkeys(("factor", "fator", "facteur", "faktor", "rf"), "factor"),
    **dict.fromkeys(("jenis", "jenis ikan", "nama ikan", "common name", "fish name"), "species"),
    **dict.fromkeys(("nombre comun", "nom commun", "nome comum", "nome popular"), "species"),
    **dict.fromkeys(("local name", "english name", "nombre local", "nom local"), "species"),
    **dict.fromkeys(("nama lokal", "nama daerah", "nama latin", "latin name"), "species"),
    **dict.fromkeys(("recurso", "pescado", "komoditas"), "species"),
    **dict.fromkeys(("catch", "captura", "capturas", "captures", "tangkapan", "fi"), "count"),
    **dict.fromkeys(("total", "fish", "peces", "poissons", "peixes"), "count"),
    **dict.fromkeys(("sample no", "sample number", "no sample", "fish no", "fish number"), "place"),
    **dict.fromkeys(("row", "row no", "row number", "row names"), "place"),
    **dict.fromkeys(("day of year", "doy", "julian day"), "day"),
    **dict.fromkeys(("sample", "muestra", "echantillon", "amostra", "sampel", "season"), "place"),
    **dict.fromkeys(("lngt code", "length code"), "unit"),
    **dict.fromkeys(("stock", "ikan"), "species"),
    "year class": "other",
    **dict.fromkeys(("length type", "type of length", "measurement type"), "length type"),
}
_SEXES = word_set(
    "m male males macho machos masculino jantan ♂ erkek maschi maschio mannchen mannlich самец "
    "самцы đuc ذكر ذكور 雄 オス 雄性 수컷 เพศผู้ dume "
    "f h b j female females hembra hembras femelle femelles femea femeas betina ♀ disi dısı dişi "
    "femmine femmina weibchen weiblich самка самки cai أنثى إناث 雌 メス 雌性 암컷 เพศเมีย jike"
)
_UNSEXED = word_set(
    "u i ind indet indeterminate indeterminado indeterminados indetermine indetermines unsexed "
    "unknown undetermined juv juvenile juveniles juvenil juvenis immature inmaduros imaturos"
)
# What ODK and KoboToolbox add to every form.
_OF_FORMS = re.compile(
    r"_.*|meta[-/].*|.*instanceID|(PARENT_)?KEY|SubmissionDate|Submitter(ID|Name)|FormVersion"
    r"|[Dd]evice[Ii][Dd]|Attachments(Present|Expected)|ReviewState|Edits"
)
_STAMPS = ("start", "end", "today", "starttime", "endtime", "SubmissionDate", "_submission_time")
_LIMITS = {
    "mid": word_set(
        "mid ml midlength midlengths midpoint midpoints marca medio milieu centre tengah"
    ),
    "lower": word_set("lower low from min inf inferior inferieure desde bawah start"),
    "upper": word_set("upper to max sup superior superieure hasta atas end"),
}
_LIMIT_WORDS = word_set("limit limits bound limite lim borne batas l").union(*_LIMITS.values())
# The first with a word in the header: a dorsal mantle length, an eye–fork length.
_LENGTH_TYPES = {
    "carapace": word_set(
        "carapace cephalothorax cephalothoracique cefalotorax cefalotoracica caparazon carapaca "
        "karapas cl cw"
    ),
    "mantle": word_set("mantle dml manto manteau mantel"),
    "shell": word_set("shell concha valva valvar coquille cangkang"),
    "pre-anal": word_set("preanal preanale anal anale anus pal pafl afl gnathoproctal"),
    "other": word_set(
        "other precaudal pcl head cabeza tete cabeca kepala tail cola queue cauda disc disk disco "
        "disque snout vent svl eye orbit efl jaw ljfl dorsal predorsal pectoral curved trunk "
        "interdorsal supracaudal headed headless dressed opercular operculum cleithrum"
    ),
    "fork": word_set("fork fl lf lh horquilla fourche furcal cagak forklength"),
    "standard": word_set("standard std sl ls estandar padrao baku standar standardlength"),
    "total": word_set("total totale tl lt ct totallength"),
}
_ACROSS_WHAT = _LENGTH_TYPES["carapace"] | _LENGTH_TYPES["shell"]
_ACROSS_WHAT |= word_set("disc disk disco body max maximum cara carap")
_UNITS = {
    "mm": r"mm|mil+imet\w+",
    "cm": r"cms?|[cs]entimet\w+",
    "m": r"m|met(er|re|ro)s?",
    "in": r"in|inch(es)?|pulgadas?",
    "g": r"g|gr|grams?|gramos?|grammes?|gramas?",
    "kg": r"kgs?|(k|qu)ilo(s|g\w*)?",
    "t": r"t|mt|tonnes?|tons?|toneladas?",
    "lb": r"lbs?|pounds?|libras?",
    "oz": r"oz|ounces?|onzas?",
}
# The vowel signs of South and Southeast Asian scripts are no letters to a regular expression.
_WORD = re.compile(r"\d+|(?:[^\W\d_]|(?!\d)[\u0900-\u109f\u1780-\u17ff\u3099\u309a])+")
_SUMMARY = re.compile(
    r"(.* )?(sub ?|grand )?(total|totals|totale?s|totaux|totais)( .*)?"
    r"|(sum|suma|somme|soma|jumlah|jml|jmlh|tot|σ)( .*)?"
    r"|(mean|average|promedio|moyenne|media|rata rata|rerata)( .*)?"
    r"|n|sd|median|min|max|all|sample size|sample weight|count"
)
_STATISTIC = re.compile(
    r"(.* )?(mean|media|medio|promedio|moyenne|rata rata|mode|moda|modus|modal|modale)( .*)?"
    r"|(n|no|nb|num|number|numero|nombre)( of| de)? (fish|ejemplares|exemplares|individ.*)( .*)?"
    r"|(min|max|maks)(imum|im[oa])?|mediana?|mediane|(sd|std|stdev|standar|desv)[a-z]*( dev.*)?"
    r"|(peso|poids|berat) .*(muestra|echantillon|amostra|sampel).*"
)


@lru_cache(maxsize=16384)
def words(text: str) -> tuple[str, ...]:
    """The words and numbers of a text, in lower case and without accents."""
    plain = unicodedata.normalize("NFKD", text.replace("º", " ").replace("ª", " "))
    plain = re.sub("[\u0300-\u036f\u064b-\u0655]", "", plain)
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    return tuple(_WORD.findall(parted.casefold()))


def simplified(text: str) -> str:
    """A form in which spellings of one name compare equal."""
    return "".join(words(text)) or text


@lru_cache(maxsize=16384)
def role_of(header: str) -> str:
    """What a column holds, going by its header; empty if the header is not known."""
    found = words(header)
    if header in ("%", "#"):
        return "count"
    bare = [word for word in found if not unit_named(word)] or found
    if role := _WHOLE_HEADERS.get(" ".join(found)) or _WHOLE_HEADERS.get(" ".join(bare)):
        return role
    if _FACTOR.search("".join(found)):
        return "factor"
    if _ACROSS.intersection(found) and _ACROSS_WHAT.intersection(found):
        return "length"
    roles = [
        role for role, known in _ROLES.items() if not known.isdisjoint((*found, "".join(found)))
    ]
    if "length" in roles and "count" in roles and found[0] in COUNT_WORDS:
        return "count"  # "number at length"
    if "length" in roles and roles[0] in ("unit", "sex"):
        roles = roles if "unit" in roles and not unit_in(header) else ["length"]
    if roles[:1] == ["unit"] and set(roles) - {"unit", "length", "weight"}:
        return "other"  # of depth or effort
    if roles[:1] == ["species"] and "length" in roles:
        return "length"
    if roles[:1] == ["species"] and (
        names_weight(header) or "count" in map(_WHOLE_HEADERS.get, set(found) - _OF_FISH)
    ):
        return "weight"  # the catch of the species
    if "sample" in found and "size" in found:
        return "other"
    if roles[:1] == ["class"] or (limit_in(header) and set(bare) <= _LIMIT_WORDS):
        return "length"
    return roles[0] if roles else ""


def roles_of(headers: list[str]) -> list[str]:
    """As `role_of`, with what the other headers show."""
    roles, lowered = list(map(role_of, headers)), set(map(str.lower, headers))
    latitudes = {_beside(header, "lat") for header in headers} - {None}
    is_form = any(re.fullmatch(r"_uuid|_index|KEY|SubmissionDate|.*instanceID", h) for h in headers)
    for n, header in enumerate(headers):
        if roles[n] == "length" and _beside(header, "lon|lng") in latitudes:
            roles[n] = "other"
        elif header.lower() == "mm" and "year" in roles and {"dd", "yy", "yyyy"} & lowered:
            roles[n] = "month"
        elif is_form and header.replace("_submission__", "_") in _STAMPS:
            roles[n] = "stamp"
        elif is_form and _OF_FORMS.fullmatch(header):
            roles[n] = "part"
        elif is_form:  # a question's name follows those of its groups
            roles[n] = role_of(re.split("[-/]", header)[-1]) or roles[n]
    return roles


def _beside(header: str, start: str) -> tuple[str, ...] | None:
    """The other words of a header that has a word with this start: 'inicial' of a latitude."""
    rest = tuple(word for word in words(header) if not re.match(start, word))
    return tuple(word for word in rest if len(word) > 1) if rest != words(header) else None


_PLAIN_SEXES = frozenset(map(simplified, _SEXES))


def sex_in(text: str) -> str:
    """The word for a sex in a text, as it is written; empty if there is none."""
    pieces = re.findall(r"[♂♀]|[^\s\d_.,:;/()\[\]♂♀-]+", text)
    pieces = [each for each in pieces if len(each) > 1 or len(pieces) < 3]
    return next((each for each in pieces if simplified(each) in _PLAIN_SEXES | _UNSEXED), "")


def are_sexes(found: list[str]) -> bool:
    """Whether these words, from `sex_in`, all name sexes, and both are among them."""
    return all(found) and len(set(map(simplified, found)) & _PLAIN_SEXES) > 1


def _first_match(header: str, table: dict[str, frozenset[str]]) -> str | None:
    return next(
        (name for name, known in table.items() if not known.isdisjoint(words(header))), None
    )


def limit_in(header: str) -> str | None:
    """Which point of its class a length stands for, if the header says."""
    return _first_match(header, _LIMITS)


def length_type_in(header: str) -> str | None:
    is_across = not _ACROSS.isdisjoint(words(header))
    return _first_match(header, _LENGTH_TYPES) or ("other" if is_across else None)


def length_types_in(title: str) -> set[str | None]:
    """Only next to a word for length: 'Total catch by length' names none."""
    pairs = (pair for pair in pairwise(("", *words(title))) if LENGTH_WORDS.intersection(pair))
    return {length_type_in(" ".join(pair)) for pair in pairs}


@lru_cache(maxsize=16384)
def unit_named(word: str) -> str | None:
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, word)), None)


def unit_in(text: str) -> str | None:
    """The one unit that a header names. A unit that is also a word must stand last, or alone."""
    found = words(text)
    units = {unit_named(word) for word in found if len(word) > 1 and word != "in"} - {None}
    if not units and found and (len(found) == 1 or re.search(r"[(\[_ ][a-z]+[)\]]?$", text)):
        units = {unit_named(found[-1])}
    return units.pop() if len(units) == 1 else None


def weight_unit_in(text: str) -> str | None:
    """A title may name the unit of the lengths too."""
    units = [unit_in(text), *(unit_named(word) for word in words(text) if len(word) > 1)]
    return next((unit for unit in units if unit not in (None, *CENTIMETRES_IN)), None)


def names_weight(text: str) -> bool:
    """Whether a header or a title speaks of weight, by a word or by a unit."""
    named = {word for word in words(text) if len(word) > 1} & (WEIGHT_WORDS | _BIOMASS_WORDS)
    return bool(named or weight_unit_in(text) or simplified(text) == "w")


def is_summary(text: str) -> bool:
    """Whether this labels a row or column of totals or means."""
    return bool(_SUMMARY.fullmatch(" ".join(words(text))))


def is_statistic(text: str) -> bool:
    """Whether this labels a row that describes the samples, such as their mean lengths."""
    return is_summary(text) or bool(_STATISTIC.fullmatch(" ".join(words(text))))


def counts_fish(header: str) -> bool:
    """Whether the header of a count names nothing else that could be counted."""
    return set(words(header)) <= COUNT_WORDS | LENGTH_WORDS | _OF_FISH


def is_percent(header: str) -> bool:
    return "%" in header or bool(
        re.search(r"per[cs]en|p[ou]+rcen|pct|prop|relat", simplified(header))
    )
