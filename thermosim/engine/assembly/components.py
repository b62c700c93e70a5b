"""The records of the components, and the order in which the loop calls their hooks."""

from collections import Counter
from typing import Any

from thermosim.components.base import BuildingModel, Component
from thermosim.components.builder import BuildingRecords, ComponentBuilder
from thermosim.components.common.sources import source_order
from thermosim.inputs.fields import InputTable
from thermosim.state.controller import OPERATIVE
from thermosim.state.plant import WaterSource
from thermosim.state.record import UNUSED, Hook, Record
from thermosim.state.simulation import (
    HOOKS,
    ComponentState,
    HookCall,
    MeritOrder,
    SupplyCall,
    ZoneSolve,
)
from thermosim.state.zone import ZoneState


def in_stage_order(model: BuildingModel) -> dict[str, Component]:
    """Return the components that take part in a run.

    Within a stage they stand by what they are. So neither the file nor a name decides even the
    rounding of a sum, which a thermostat could magnify.
    """
    enabled = {name: part for name, part in model.components.items() if part.enabled}
    counts = Counter(part.type for part in enabled.values())

    def nameless(value: Any) -> Any:
        if isinstance(value, str) and value in model.components:
            named = model.components[value]
            return named.type, [each for each in vars(named).values() if type(each) is float]
        if isinstance(value, InputTable):
            return [nameless(each) for key, each in vars(value).items() if key != "type"]
        if isinstance(value, tuple):
            return [*map(nameless, value)]
        return None if isinstance(value, str) and value in model.zones else value

    def place(item: tuple[str, Component]) -> tuple[Any, ...]:
        part = item[1]
        return part.stage, part.type, repr(nameless(part)) if counts[part.type] > 1 else ""

    return dict(sorted(enabled.items(), key=place))


class ComponentRecords:
    """Has each component build its records, and lists the calls of their hooks."""

    def __init__(self, records: BuildingRecords, model: BuildingModel) -> None:
        self._records, self._model = records, model
        components = in_stage_order(model)
        for name in (name for name, component in components.items() if component.supplies):
            records.sources[name] = WaterSource(ports=[], charge_ports=[])
        self.by_name: dict[str, list[ComponentState]] = {name: [] for name in components}
        # Sources go last, so that they can see what draws on them.
        for name in sorted(components, key=records.sources.__contains__):
            self.by_name[name] = _built(components[name], name, records)
        self.call_names: list[tuple[str, str]] = []  # the component and the hook, by call number

    def calls(self) -> dict[str, Any]:
        """Return the fields of `SimulationState` that list them."""
        calls: dict[str, list[HookCall]] = {hook: [] for hook in HOOKS}
        records, names = self._records, self._by_place()
        for name in names:
            for record in self.by_name[name]:
                for hook in _hooks_in_use(record):
                    address, number = Hook(type(record), hook), len(self.call_names)
                    calls[hook].append(HookCall(hook=address, component=record, number=number))
                    self.call_names.append((name, hook))

        solves = {zone: _solve(zone) for zone in records.zones.values()}
        for call in calls.pop("act"):
            solves[vars(call.component)["zone"]].act_calls.append(call)
        for call in calls.pop("draw"):
            solve = solves[vars(call.component)["zone"]]
            solve.draw_calls.append(call)
            drawn = records.circuits_of.get(self.call_names[call.number][0], ())
            solve.circuits += (circuit for circuit in drawn if circuit not in solve.circuits)

        rank = {name: place for place, name in enumerate(source_order(self._model))}
        named = [(self.call_names[call.number][0], call) for call in calls.pop("supply")]
        supplies = [
            SupplyCall(source=self._records.sources[name], call=call)
            for name, call in sorted(named, key=lambda pair: rank.get(pair[0], -1))
        ]
        lists = {f"{hook}_calls": own for hook, own in calls.items()}
        circuits = [circuit for name in names for circuit in records.circuits_of.get(name, ())]
        return lists | {
            "zone_solves": [*solves.values()],
            "supply_calls": supplies,
            "circuits": circuits,
        }

    def _by_place(self) -> list[str]:
        """Return the names by stage and then by zone, so the loop reads its memory in order."""
        numbers = {zone: number for number, zone in enumerate(self._model.zones)}
        parts = self._model.components
        places = {name: numbers.get(str(vars(parts[name]).get("zone")), 0) for name in self.by_name}
        for name in self._records.circuits_of:
            for source in (source for chain in parts[name].sources(name) for source in chain):
                places[source] = max(places[source], places[name])
        return sorted(self.by_name, key=lambda name: (parts[name].stage, places[name]))


def _hooks_in_use(record: ComponentState) -> list[str]:
    idle = record.idle_hooks()
    if vars(record).get("zone", UNUSED) is UNUSED:  # as a tank's may be
        idle += ("act", "draw")
    return [hook for hook in record.hooks() if hook not in idle]


def _solve(zone: ZoneState) -> ZoneSolve:
    by_air = [each for each in zone.controllers if each.radiant_weight == 0.0]
    others = [each for each in zone.controllers if each.radiant_weight != 0.0]
    is_lone = len({each.schedule for each in zone.controllers}) == 1 and len(zone.controllers) <= 2
    return ZoneSolve(
        zone=zone,
        sides=[],
        air_paths=[],
        circuits=[],
        act_calls=[],
        draw_calls=[],
        by_air=MeritOrder(radiant_weight=0.0, controllers=by_air),
        by_operative=MeritOrder(radiant_weight=OPERATIVE, controllers=others),
        most_at_once=1 if is_lone else len(zone.controllers),
        has_free=any(each.is_free for each in zone.controllers),
        has_switch=any(each.switches for each in zone.controllers),
    )


def _built(component: Component, name: str, records: BuildingRecords) -> list[ComponentState]:
    try:
        built = component.build(ComponentBuilder(records, name, component, component.sources(name)))
        own = list(built or ()) if not isinstance(built, Record) else []
    except Exception as error:
        error.add_note(f"This arose in {type(component).__name__}.build, for the component {name}.")
        raise
    if not own or any(type(record) is not component.record_type for record in own):
        kind, wanted = type(component).__name__, component.record_type.__name__
        raise TypeError(f"{kind}.build: must yield one or more of its `record_type`, {wanted}.")
    return own
