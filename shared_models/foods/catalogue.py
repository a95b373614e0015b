"""The named foods. They are kept as text, which takes a fraction of the heap that objects would."""

from shared_models.errors import InputError, quoted
from shared_models.foods.food import Food

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

# Mass % from the ASHRAE Handbook (Refrigeration, 2006) and the USDA nutrient database.
# docs/foods.md says where the freezing points and porosities come from.
# Columns: water, protein, fat, carbohydrate, fibre, ash, freezing point in °C, porosity in %.
_BY_COMPOSITION = """
apple 83.93 0.19 0.36 15.25 2.7 0.26 -1.1 20
beef 71.70 21.24 4.40 0 0 1.08 -1 0
blueberries 84.61 0.67 0.38 14.13 2.7 0.21 -1.6 0
bologna 51.87 15.20 24.59 5.49 0 2.85 -3 0
bread 36.34 9.15 3.19 49.06 2.7 2.26 -7 78
broccoli 90.69 2.98 0.35 5.24 3.0 0.92 -0.6 0
butter 15.87 0.85 81.11 0.06 0 2.11 -6.2 0
carrot 87.79 1.03 0.19 10.14 3.0 0.87 -1.4 0
cheddar 36.75 24.90 33.14 1.28 0 3.93 -12.9 0
chicken 65.99 18.60 15.06 0 0 0.79 -1 0
chicken-breast 73.90 22.50 2.62 0 0 1.13 -1 0
cod 81.22 17.81 0.67 0 0 1.16 -1 0
egg 76.15 12.56 9.51 0.72 0 1.06 -0.6 0
frankfurter 53.87 11.28 29.15 2.55 0 3.15 -1.7 0
green-beans 90.27 1.82 0.12 7.14 3.4 0.66 -0.7 0
ground-beef 61.94 17.17 20.00 0 0 0.84 -1 0
ground-pork 61.06 16.88 21.19 0 0 0.87 -1 0
ham 67.27 16.60 8.60 3.83 1.3 3.70 -2.8 0
ice-cream 61.00 3.50 11.00 23.60 0.7 0.90 -2.5 50
lamb 73.42 20.29 5.25 0 0 1.06 -1 0
mackerel 63.55 18.60 13.89 0 0 1.35 -1 0
milk 88.13 3.15 3.25 4.80 0 0.67 -0.6 0
mozzarella 50.01 22.17 22.35 2.19 0 3.28 -3.2 0
peas 78.86 5.42 0.40 14.45 5.1 0.87 -0.6 0
pork 72.63 19.55 7.14 0 0 1.02 -1 0
pork-loin 66.92 19.74 12.58 0 0 0.96 -1 0
potato 79.34 2.02 0.09 17.47 2.2 1.08 -0.6 0
salmon 64.89 20.42 13.42 0 0 1.13 -1 0
shrimp 83.01 13.61 1.01 0.91 0 1.86 -1 0
sweet-corn 75.96 3.22 1.18 19.02 2.7 0.62 -0.6 0
turkey 70.40 20.42 8.02 0 0 0.88 -1 0
"""
# Macías-Ávila et al. (2020), Table 1, with the freezing points of similar sausages.
_BY_PROPERTIES = {
    "chorizo": (-2.2, (0.423, 1003.0, 3362.0)),
    "sausage": (-1.7, (0.38, 1070.0, 3350.0)),
}


def plain_name(name: str) -> str:
    """The one spelling under which a food or a limit is looked up.

    >>> plain_name(" Ground_Beef"), plain_name("ground  beef")
    ('ground-beef', 'ground-beef')
    """
    return "-".join(name.lower().replace("_", " ").split())


def food_names(own: "Mapping[str, Food] | None" = None) -> list[str]:
    """Every name that `find_food` knows, sorted."""
    names = {line.split()[0] for line in _BY_COMPOSITION.strip().split("\n")}
    return sorted(names | set(_BY_PROPERTIES) | set(own or ()))


def find_food(name: str, own: "Mapping[str, Food] | None" = None) -> Food:
    """The food of that name. One of the user's `own` replaces a built-in one.

    >>> find_food("Chorizo").properties(70.0).conductivity_w_per_m_k
    0.423
    """
    key = plain_name(name)
    if own and key in own:
        return own[key]
    if key in _BY_PROPERTIES:
        freezing_c, measured = _BY_PROPERTIES[key]
        return Food(key, freezing_c, None, measured)
    start = _BY_COMPOSITION.find("\n" + key + " ")
    if start < 0:
        similar = [known for known in food_names(own) if key and key[:3] in known]
        hint = f"similar names: {', '.join(similar[:5])}; " if similar else ""
        raise InputError(f"{quoted(name)} is not a known food; {hint}'corecast foods' lists them")
    from shared_models.foods.composition import Composition  # Late, to spare a small heap.

    line = _BY_COMPOSITION[start : _BY_COMPOSITION.find("\n", start + 1)]
    numbers = [float(word) for word in line.split()[1:]]
    freezing_c, porosity = numbers[6], numbers[7] / 100
    return Food(key, freezing_c, Composition(numbers[:6], freezing_c, porosity))
