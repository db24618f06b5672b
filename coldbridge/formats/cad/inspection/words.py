"""Guesses from names, in English, German, Polish, Dutch and French."""

import re
from functools import lru_cache

from coldbridge.catalog.materials import words

INSULATING = ("eps", "xps", "pir", "mineral_wool", "insulation")
GASKETS = ("rubber", "silicone")
FITTINGS = ("polysulphide", "butyl", "desiccant", "brush_seal", "acetal")
"""The small parts of windows and their glazing."""
NAMELESS = "material"
"""The kind of a face of which a text states the conductivity, but no material that is known."""
CONDUCTIVITY = {
    "eps": 0.038, "xps": 0.035, "pir": 0.025, "mineral_wool": 0.038, "insulation": 0.038, "plasterboard": 0.25,
    "plaster": 0.7, "aerated_concrete": 0.2, "screed": 1.35, "concrete": 2.3, "brick": 0.77, "stainless_steel": 17,
    "steel": 50, "aluminium": 160, "board": 0.13, "timber": 0.13, "glass": 1.0, "pvc": 0.17, "rubber": 0.25,
    "membrane": 0.23, "soil": 2.0, "stone": 2.3, "tile": 1.3, "mortar": 1.0, "polyamide": 0.3,
    "hardwood": 0.18, "silicone": 0.35, "polysulphide": 0.4, "butyl": 0.24, "desiccant": 0.13, "brush_seal": 0.14,
    "acetal": 0.3,
}  # fmt: skip
"""Usual values in W/(m·K), only to start from."""

# A word with a star is a stem, found anywhere in a word; the others are whole words. The first kind that fits wins.
_KINDS = {
    "ignore": "dim dims dimension* anno* text* txt note notes label* leader* axis axes grid title* border viewport* "
    "defpoints symbol* bemass* beschrift* achse* schriftfeld opis* wymiar* osie ramka maatvoer* tekst* kader cotation* "
    "layout mtv",
    "polyamide": "polyamid* poliamid* nylon* isoliersteg* dammsteg* daemmsteg*",
    "polysulphide": "polysulf* polysulph* polisiarcz* thiokol* tiokol*",
    "desiccant": "desicc* dessic* trockenmittel* molekularsieb* sieve silicagel* droogmiddel* osuszacz* molekularn*",
    "brush_seal": "brush brushes mohair* woolpile* burste buerste burstendicht* szczotka szczotkowa borstel",
    "eps": "eps airpop styropian* styropor* polystyr*",
    "xps": "xps styrodur*",
    "pir": "pir pur polyureth* poliuret*",
    "mineral_wool": "wool mineralw* rockwool* steinwoll* glaswoll* welna* steenwol* glaswol* laine",
    "insulation": "insul* batt batts izol* isol* damm* daemm* ociepl*",
    "plasterboard": "plasterboard* gipskarton* drywall* gipsplaat* gkb",
    "plaster": "plaster* render* stucco* putz* tynk* stuc* pleister* enduit* gypsum* gips*",
    "mortar": "mortar* mortel* mortier* zapraw* cementitious lath scratch",
    "aerated_concrete": "aerated aac porenbeton* gazobeton* cellenbeton* ytong*",
    "screed": "screed* estrich* jastrych* wylewk* dekvloer* chape",
    "concrete": "concret* conc rc beton* zelbet*",
    "brick": "brick* masonry* blockwork* ziegel* mauer* cegl* mur pustak* metsel* baksteen* kalkzand* brique* "
    "trasraam* klinker* silka cmu",
    "stainless_steel": "stainless* edelstahl* nierdzew* inox rvs",
    "steel": "ansi32 steel* iron stahl* stal stalow* staal* stalen hoeklijn* acier* flashing* blech* blach*",
    "aluminium": "alu alumin*",
    "board": "osb underlayment* sheathing* chipboard* spanplat* cementgebonden* plywood* mdf sklejk* multiplex*",
    "hardwood": "hardwood* hartholz* hardhout* oak eiche eichenholz debow* eiken chene meranti* sapel* mahogan*",
    "timber": "timber* wood* holz* drewn* hout* bois pine spruce larch kiefer fichte larche sosn* swierk* vuren grenen",
    "pvc": "pvc upvc pcv",
    "silicone": "silicon* silikon*",
    "butyl": "butyl* pib",
    "acetal": "acetal*",
    "rubber": "epdm tpe neopren* rubber* gummi* sealant* gasket* dichtung* uszczel*",
    "glass": "glass glas glazing* verglasung* szkl* szyba szyby verre vitrage* igu",
    "membrane": "membran* bitum* foil folie* folia papa dpc dpm",
    "soil": "soil ground earth erdreich* grunt* grond",
    "stone": "stone* naturstein* kamien* granit*",
    "tile": "tile tiles fliese* plytk* tegel*",
    "cavity": "cavity cavities void voids chamber* hohlraum* luftschicht* pustka* spouw*",
    "inside": "inside interior indoor* internal room warm in int innen* wewn* binnen* interieur*",
    "outside": "outside exterior outdoor* external cold out ext aussen* zewn* buiten* exterieur*",
}
# What a part is usually made of, if its name gives no material.
_PARTS = {
    "concrete": "foundation* footing* fundament* fundering* druklaag* wieniec",
    "timber": "stud studs joist* rafter* batten* sparren* krokiew* murlat*",
    "polyamide": "thermalbar",
}
# Names whose single words would mislead.
_PHRASES = (
    (r"\b(pa (66?|gf|clip)|clip pa)\b", "polyamide"),
    # Alone, "pom" is Polish for a room.
    (r"\b(pom (c|h|clip)|clip pom)\b", "acetal"),
    (r"\b(isolier|isolatie|insulat(ed|ing) )(glass?|glazing|verglasung)\b", "glass"),
    (r"\b(isolator|insulator|izolator|insulating (bar|strip))s?\b", "thermalbar"),
    (r"\b(glazing|glass) (?=bead|block|packer|tape|seal|clip|spacer|bar)", ""),
)
_AIR_WORDS = {"air", "bc", "boundary", "surface", "side", "face", "luft", "powietrze", "lucht", "env", "environment"}
_GROUND = re.compile(
    r"foundation|footing|fondation|fundament|fundering|maaiveld|kruipruimte|crawl ?space|erdreich|bodenplatte"
    r"|ground level|ground slab|slab on (the )?(ground|grade)"
    r"|(?<![a-z])(teren(u|em)?|grun(t|tu|cie)|soil|earth)(?![a-z])",
    re.IGNORECASE,
)


def speaks_of_ground(text: str) -> bool:
    """Whether a text or a name is of the soil or of a foundation."""
    return bool(_GROUND.search(text))


def kind_in_text(text: str) -> str | None:
    """The same for a note on a drawing. It names its subject first, and may go on about other things."""
    for clause in re.split(r"(?i)[\n;(]|,(?!\d)|\b(?:on|at|with|for|over|to|met|tpv|t\.p\.v|mit|auf|na)\b", text)[:2]:
        if (kind := guess_kind(" ".join(clause.split()[:6]))) not in (None, "ignore"):
            return kind
    return None


@lru_cache(maxsize=4096)
def guess_kind(name: str) -> str | None:
    """A key of CONDUCTIVITY; "cavity", "inside", "outside" or "ignore"; or None."""
    plain = spelt = " ".join(words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)))
    for phrase, meaning in _PHRASES:
        plain = re.sub(phrase, meaning, plain)
    own = (*plain.split(), *([name.casefold()] if plain == spelt else []))
    for kind, signs in (*_KINDS.items(), *_PARTS.items()):
        for sign in signs.split():
            if any(sign[:-1] in word if sign.endswith("*") else sign == word for word in own):
                # "Exterior wall" is no air.
                others = [word for word in set(own) if word not in _AIR_WORDS and len(word) > 1 and word.isalpha()]
                return None if kind in ("inside", "outside") and len(others) > 1 else kind
    return None
