"""What every type of component declares."""

from __future__ import annotations

import builtins
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import Any, ClassVar, Literal, NamedTuple, get_args

from thermosim.components.builder import ComponentBuilder
from thermosim.envelope.surfaces import ThermalSurfaces
from thermosim.errors import suggestion
from thermosim.geometry.building import Building
from thermosim.inputs.economics import Cost, SizedCost
from thermosim.inputs.fields import InputTable, KeyedMessage, Switch, dotted
from thermosim.state.record import Output
from thermosim.state.simulation import ComponentState


class Stage(IntEnum):
    """The order in which components take each hook. It does not decide which of them runs.

    Examples
    --------
    >>> from thermosim.extend import Stage
    >>> Stage.AIR < Stage.EMITTER < Stage.CONDITIONER
    True
    """

    STORE = 0
    COVER = 1
    BLIND = 2  # it gets only the light that shutters leave
    AIR = 3
    EMITTER = 4
    CONDITIONER = 5
    COLLECTOR = 6
    SOURCE = 7


@dataclass(frozen=True)
class RatedValue:
    """One line of a rating: a number with its units, or a word.

    Examples
    --------
    >>> from thermosim.extend import RatedValue
    >>> RatedValue(78.0, "W/m2").units
    'W/m2'
    """

    value: float | str
    units: str = ""


@dataclass(frozen=True)
class Rating:
    """A component's performance in steady conditions: figures by name, and any warnings.

    Examples
    --------
    >>> from thermosim.extend import RatedValue, Rating
    >>> Rating({"capacity": RatedValue(1500.0, "W")}).figures["capacity"].value
    1500.0
    """

    figures: dict[str, RatedValue]
    warnings: tuple[str, ...] = ()


class SurfaceClaim(NamedTuple):
    """A place on a surface or a window that only one component can have.

    Examples
    --------
    >>> from thermosim.extend import SurfaceClaim
    >>> SurfaceClaim(zone="house", key="surface", name="roof", place="cover").name
    'roof'
    """

    zone: str
    key: str  # of the component, which names it
    name: str
    place: str


class Component(InputTable):
    """The base of a type of component: its keys in a scenario file, and how they fill its record.

    Each annotated name is a key, validated by pydantic. The text under it is its entry in the
    reference. A subclass narrows `type` to one name, sets `record_type`, and overrides `build`.

    Attributes
    ----------
    record_type : type of ComponentState
        Its record in the time loop, with its hooks and outputs.
    stage : Stage
        When it takes each hook. The default is after covers and blinds.
    electricity_for : {"other", "heat", "flow"}
        With "heat", which includes cooling, the summary gives its seasonal COP. With "flow", its
        electricity is counted among fans and pumps.
    supplies : tuple of int
        For a source of water: 1 if it can give heat, -1 if it can give cold.
    minor_outputs : tuple of str
        Lines that repeat an input or another line, which a brief summary leaves out.
    Conditions : type of InputTable, optional
        The conditions that `rate` takes, if it has a rating.

    Examples
    --------
    >>> from typing import Literal
    >>> from thermosim.extend import Component, Positive
    >>> class Stove(Component):
    ...     type: Literal["stove"]
    ...     power: Positive = 2000
    >>> Stove.type_name(), Stove(type="stove", power=500).power
    ('stove', 500.0)
    """

    type: str
    """Which component it is."""
    enabled: Switch = True
    """`false` leaves it out of the run."""
    cost: Cost = 0
    """Installed cost, in the currency of the prices: a number, or one that follows its size."""

    record_type: ClassVar[builtins.type[ComponentState]] = ComponentState
    stage: ClassVar[Stage] = Stage.AIR
    electricity_for: ClassVar[Literal["other", "heat", "flow"]] = "other"
    supplies: ClassVar[tuple[int, ...]] = ()
    minor_outputs: ClassVar[tuple[str, ...]] = ()
    Conditions: ClassVar[Any] = None

    @classmethod
    def type_name(cls) -> str:
        """Return the name by which a scenario asks for it."""
        return get_args(cls.model_fields["type"].annotation)[0]

    @classmethod
    def outputs(cls) -> tuple[Output, ...]:
        """Return its variables in the result."""
        return cls.record_type.outputs()

    def build(self, builder: ComponentBuilder) -> Iterable[ComponentState]:
        """Yield its record. One that covers several surfaces may have one for each.

        Their outputs are then summed. It is called for each run, and may be called more than once.
        """
        raise NotImplementedError

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        """Yield a key of its own and a message, for whatever does not fit the rest of the model."""
        return iter(())

    def claims(self, building: BuildingModel) -> list[SurfaceClaim]:
        """Return the places that it takes up."""
        return []

    def sources(self, name: str) -> list[tuple[str, ...]]:
        """Return each chain of sources that it draws water from: the supply, then its backup."""
        return []

    def modify_surfaces(self, surfaces: ThermalSurfaces, name: str) -> None:
        """Change or add the surfaces that it is built into."""

    def fuel_burnt(self) -> str | None:
        """Return the key of `economics.prices` by which its output `fuel` is paid for, if any."""
        return None

    def alarms(self) -> list[Output]:
        """Return the outputs that draw a warning if they are ever above 0."""
        return [output for output in self.outputs() if output.alarm]

    def rate(self, building: BuildingModel, at: Any) -> Rating:
        """Return its rating at these `Conditions`."""
        raise NotImplementedError

    def sizes(self, building: Building) -> dict[str, float]:
        """Return what a cost may follow: each key that holds a number, and an `area`.

        That is its own, or else that of the `surface` of its `zone` which it is built into.
        """
        found = {**vars(self), "area": getattr(self, "area", None), "cost": None}
        surfaces = building.layout.surfaces.get(str(found.get("zone")), {})
        if found["area"] is None and (host := surfaces.get(str(found.get("surface")))):
            found["area"] = host.opaque_area
        return {key: size for key, size in found.items() if type(size) in (int, float)}

    def cost_errors(self, building: Building) -> Iterator[KeyedMessage]:
        """Yield each size that its `cost` follows and that it does not have."""
        for key in self.cost.per if isinstance(self.cost, SizedCost) else ():
            if key not in (sizes := self.sizes(building)):
                text = f"is not a size that this {self.type} is given. {suggestion(key, sizes)}"
                yield dotted("cost", "per", key), text

    def installed_cost(self, building: Building) -> float:
        """Return its `cost`, in the currency of the prices."""
        if not isinstance(self.cost, SizedCost):
            return self.cost
        sizes = self.sizes(building)
        return self.cost.fixed + sum(price * sizes[key] for key, price in self.cost.per.items())


@dataclass(frozen=True, eq=False, repr=False)
class BuildingModel(Building):
    """A scenario's `site`, `zones`, `constructions`, `schedules` and `components`, by name.

    Examples
    --------
    >>> import thermosim
    >>> thermosim.load("athens_house").layout.surfaces["house"]["roof"].area  # m2
    80.0
    """

    components: Mapping[str, Component]

    def in_zone(self, zone: str) -> list[tuple[str, Component]]:
        """Return the enabled components whose key `zone` names this one, with their names."""
        return _by_zone(self).get(zone, [])


@lru_cache(maxsize=2)  # each zone asks, and the answer is the same
def _by_zone(model: BuildingModel) -> dict[str, list[tuple[str, Component]]]:
    found: dict[str, list[tuple[str, Component]]] = {}
    for name, part in model.components.items():
        if part.enabled and isinstance(zone := vars(part).get("zone"), str):
            found.setdefault(zone, []).append((name, part))
    return found
