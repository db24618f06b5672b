"""Guesses from names, in English, German, Polish, Dutch and French."""

import re
from functools import lru_cache

from coldbridge.catalog.materials import words

INSULATING = ("eps", "xps", "pir", "mineral_wool", "insulation")
CONDUCTIVITY = {
    "eps": 0.038, "xps": 0.035, "pir": 0.025, "mineral_wool": 0.038, "insulation": 0.038, "plasterboard": 0.25,
    "plaster": 0.7, "aerated_concrete": 0.2, "screed": 1.35, "concrete": 2.3, "brick": 0.77, "stainless_steel": 17,
    "steel": 50, "aluminium": 160, "board": 0.13, "timber": 0.13, "glass": 1.0, "pvc": 0.17, "rubber": 0.25,
    "membrane": 0.23, "soil": 2.0, "stone": 2.3, "tile": 1.3, "mortar": 1.0, "polyamide": 0.3,
}  # fmt: skip
"""Usual values in W/(m·K), only to start from."""

# A word with a star is a stem, found anywhere in a word; the others are whole words. The first kind that fits wins.
_KINDS = {
    "ignore": "dim dims dimension* anno* text* txt note notes label* leader* axis axes grid title* border viewport* "
    "defpoints symbol* bemass* beschrift* achse* schriftfeld opis* wymiar* osie ramka maatvoer* tekst* kader cotation* "
    "layout mtv",
    "polyamide": "polyamid* poliamid* pa66 isoliersteg*",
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
    "timber": "timber* wood* holz* drewn* hout* bois",
    "glass": "glass glas glazing* szkl* verre",
    "pvc": "pvc upvc pcv",
    "rubber": "epdm rubber* sealant* silicon* silikon* gasket* dichtung* uszczel*",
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
}
_AIR_WORDS = {"air", "bc", "boundary", "surface", "side", "face", "luft", "powietrze", "lucht", "env", "environment"}


def kind_in_text(text: str) -> str | None:
    """The same for a note on a drawing. It names its subject first, and may go on about other things."""
    for clause in re.split(r"(?i)[\n;(]|,(?!\d)|\b(?:on|at|with|for|over|to|met|tpv|t\.p\.v|mit|auf|na)\b", text)[:2]:
        if (kind := guess_kind(" ".join(clause.split()[:6]))) not in (None, "ignore"):
            return kind
    return None


@lru_cache(maxsize=4096)
def guess_kind(name: str) -> str | None:
    """A key of CONDUCTIVITY; "cavity", "inside", "outside" or "ignore"; or None."""
    own = words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name))
    own += (name.casefold(),)
    for kind, signs in (*_KINDS.items(), *_PARTS.items()):
        for sign in signs.split():
            if any(sign[:-1] in word if sign.endswith("*") else sign == word for word in own):
                # "Exterior wall" is no air.
                others = [word for word in set(own) if word not in _AIR_WORDS and len(word) > 1 and word.isalpha()]
                return None if kind in ("inside", "outside") and len(others) > 1 else kind
    return None
