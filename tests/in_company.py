"""Seeded random buildings in which several systems of ordinary sizes serve each zone."""

from dice import PLATE, TUBE, Dice
from rig import build

DAYS = 20
WALLS = {
    "heavy": [{"resistance": 1.5}, {"material": "concrete", "thickness": 0.15}],
    "light": [{"resistance": 2.5}, {"material": "concrete", "thickness": 0.005}],
    "partition": [
        {"material": "concrete", "thickness": 0.005},
        {"resistance": 0.2},
        {"material": "concrete", "thickness": 0.008},
    ],
    "screed": [{"resistance": 1.5}, {"material": "concrete", "thickness": 0.06}],
}
SCHEDULES = {"day": {"07:00": 1, "19:00": 0}, "setback": {"06:00": 21, "22:00": 17}}


def plant(dice, indoors):
    def tank(low, high, **keys):
        where = dice.pick(20, "outdoors", indoors)
        return {"type": "tank", "volume": dice.wide(low, high), "location": where, **keys}

    def plate(kind, tanks, limit, **keys):
        area = dice.wide(3, 20)
        sizes = {"area": area, "flow": area * dice.even(0.008, 0.02), "pump_power": 30}
        return {"type": kind, "tank": tanks, "thermostat": {"tank_limit": limit}, **sizes, **keys}

    curve = {"eta0": 0.78, "a1": 3.7, "a2": 0.013, "a5": dice.pick(0, 7000)}
    absorber = {"spacing": 0.1, "tube": TUBE, "plate": PLATE}
    draw = {
        "litres_per_day": dice.wide(60, 400),
        "temperature": 45,
        "schedule": dice.share(),
        "backup": dice.pick(False, "boiler", "machine"),
    }
    tanks = dice.pick("buffer", ["cylinder", "buffer"], ["cylinder", "buffer"])
    return {
        "cylinder": tank(0.1, 0.4, draw=draw),
        "buffer": tank(0.2, 2),
        "cold": tank(0.5, 3),
        "boiler": {"type": "boiler", "capacity": dice.wide(400, 1e4)},
        "machine": {"type": "heat_pump", "capacity": dice.wide(400, 1e4)},
        "sun": plate("collector", tanks, dice.pick(60, 80), tilt=45, certificate=curve),
        "hybrid": plate(
            "pvt", dice.pick("buffer", ["buffer", "cylinder"]), 60, construction=absorber
        ),
        "sky": plate("water_radiator", "cold", 8, construction=absorber),
        "pv": {"type": "pv", "area": 10},
    }


def services(dice, roofed):
    sensors = dice.pick(["air"], ["air"], ["operative"], ["air", "operative"])

    def thermostat():
        jobs = {
            "heating_setpoint": dice.pick(19, 20, 20, 21, "setback"),
            "cooling_setpoint": dice.pick(24, 25, 25, 26),
        }
        return jobs | {"sensor": dice.pick(*sensors), "schedule": dice.share()}

    def fed(hot, cold):
        keys = thermostat()
        if dice.pick(True, False):
            chain = dice.pick(("buffer",), ("boiler",), ("buffer", "boiler"), ("machine", "boiler"))
            keys |= {"cooling_setpoint": False, "supply_temperature": hot}
        else:
            chain = dice.pick(("cold",), ("machine",), ("cold", "machine"))
            keys |= {"heating_setpoint": False, "supply_temperature": cold}
        return keys | dict(zip(("supply", "backup"), chain))

    def ruled(kind, **keys):
        rule = {"cool_above": dice.pick(21, 22, 24), "heat_below": dice.pick(False, 20, 21)}
        return {"type": kind, "control": rule, "schedule": dice.share(), **keys}

    def capacities():
        return {
            f"{job}_capacity": dice.pick(False, dice.wide(300, 4000))
            for job in ("heating", "cooling")
        }

    pipes = {"spacing": 0.15, "pump_power": 20}
    floor = {
        "pipe": TUBE,
        "depth": 0.04,
        "flow": 0.1,
        "circuits": 3,
        "deadband": dice.pick(0, 0.5, 1),
    }
    panel = {"tubes": 5, "length": 1, "count": 8, "tube": TUBE, "plate": PLATE, "flow": 0.02}
    coil = dice.pick(False, {"supply": dice.pick("cold", "machine"), "dew_point": 13})
    offered = [
        {"type": "ideal_loads", **thermostat(), **capacities()},
        {"type": "ideal_loads", **thermostat(), **capacities()},
        {"type": "ideal_loads", **fed(45, 7)},
        {"type": "ideal_loads", **fed(40, 10), **capacities()},
        {"type": "floor_loop", **fed(35, 17), **floor, **pipes},
        {"type": "radiant_panel", "surface": "north", **fed(38, 16), **panel, **pipes},
        {"type": "ventilation", "flow": 0.02, "coil": coil, "schedule": dice.share()},
        ruled("ventilation", flow=dice.wide(0.03, 0.3), coil=coil, fan={}),
        ruled("air_radiator", length=2, width=4, gap=0.03, air_speed=1),
        ruled("window_opening", area=dice.wide(0.3, 3)),
        ruled("movable_insulation", windows=["south"], resistance=1),
        ruled("solar_facade", glazing="double", vent_area=0.2),
        {"type": "blind", "control": {"cool_above": dice.pick(False, 22, 24)}},
    ]
    if roofed:
        offered.append({"type": "roof_pond", "depth": 0.1, "open": dice.pick(True, False)})
    return [part for part in offered if dice.pick(True, False, False)]


def random_building(seed):
    """Return the sections of a scenario: up to four rooms, beside and above each other."""
    dice = Dice(seed)
    wall, columns, storeys = dice.pick("heavy", "light"), dice.pick(1, 2), dice.pick(1, 1, 2)
    shape = {"length": 6, "width": 5, "height": 2.8, "walls": wall, "roof": wall, "floor": "screed"}
    zones, components = {}, plant(dice, "room_0_0")
    for column, storey in ((c, s) for c in range(columns) for s in range(storeys)):
        name, surfaces = f"room_{column}_{storey}", {}
        if column:
            surfaces["west"] = {"boundary": f"room_0_{storey}", "construction": "partition"}
        if storey:
            surfaces["floor"] = {"boundary": f"room_{column}_0"}
        window = {"surface": "south", "glazing": "double", "width": dice.even(1, 4), "height": 1.4}
        zones[name] = {
            "box": shape,
            "surfaces": surfaces,
            "windows": {"south": window},
            "gains": {"all": {"power": dice.wide(50, 600), "latent": 40, "schedule": dice.share()}},
            "infiltration_ach": dice.even(0.3, 1.5),
        }
        for index, part in enumerate(services(dice, storey == storeys - 1)):
            components[f"{name}_{index}"] = part | {"zone": name}
    month = dice.pick(1, 1, 4, 7)
    return {
        "site": {"weather": dice.pick("athens", "patras", "phoenix"), "ground_temperature": 17},
        "run": {"start": f"0{month}-01", "end": f"0{month}-{DAYS}", "warmup_days": 3},
        "constructions": {name: {"layers": layers} for name, layers in WALLS.items()},
        "schedules": SCHEDULES,
        "zones": zones,
        "components": components,
    }


def scenario_of(sections, minutes=10):
    return build(**sections | {"run": sections["run"] | {"step_minutes": minutes}})


def shuffled(sections, seed):
    """Return the same building with new names and in a new order, and each old name's new one."""
    random = Dice(seed).random
    old = [*sections["zones"], *sections["components"]]
    names = {name: f"n{number}" for name, number in zip(old, random.permutation(len(old)))}

    def renamed(value, key=None):
        if isinstance(value, dict):
            return {own: renamed(each, own) for own, each in value.items()}
        if isinstance(value, list):
            return [renamed(each) for each in value]
        return names.get(value, value) if key != "type" else value

    def table(section):
        items = list(sections[section].items())
        return {names[items[at][0]]: renamed(items[at][1]) for at in random.permutation(len(items))}

    return sections | {section: table(section) for section in ("zones", "components")}, names


def totals(hourly):
    """Return the kWh of the building, of each zone and of each component, by owner and quantity."""
    found = {(None, name): hourly[name].sum() for name in ("electricity", "exported", "fuel")}
    for name in ("heating_load", "cooling_load"):
        found[None, name] = hourly[name].sum()
        found |= {(zone, name): own for zone, own in zip(hourly.zones, hourly[name].sum(axis=0))}
    for variable in hourly.outputs.values():
        if variable.units == "W":
            found[variable.component, variable.quantity] = variable.values.sum()
    return {key: float(watts) / 1000 for key, watts in found.items()}
