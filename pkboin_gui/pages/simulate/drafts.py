"""A scenario as it is typed, which may not yet be a possible one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.simulation.scenarios import CURVES, Scenario, columns_of, is_probability, scenario_of, unmet_range
from pkboin_gui.widgets.form_field import number_text, typed_number


@dataclass
class Draft:
    """`texts` has a text for each dose, under each heading that a scenario file would have."""

    name: str
    texts: dict[str, list[str]]

    @classmethod
    def of(cls, scenario: Scenario, columns: Mapping[str, Sequence[float]] | None = None) -> "Draft":
        texts = {head: [*map(number_text, values)] for head, values in (columns or columns_of(scenario)).items()}
        if all(map(is_probability, texts)):
            texts["pk"] = [""] * len(next(iter(texts.values())))
        return cls(scenario.name, texts)

    @property
    def is_detailed(self) -> bool:
        return not set(self.texts) <= set(CURVES)

    def shown(self, with_pk: bool) -> list[str]:
        return [head for head in self.texts if with_pk or is_probability(head)]

    def problem(self, head: str, dose: int) -> str:
        text = self.texts[head][dose]
        try:
            expected = unmet_range(head, typed_number(text))
        except InputError as error:
            return str(error)
        return f"“{text}” must be {expected}" * bool(expected)

    def scenario(self, design: Design, with_pk: bool) -> Scenario:
        """Exposures that are out of sight are kept, if they are whole."""
        doses = range(design.dose_count)
        problems = {head: [(d, text) for d in doses if (text := self.problem(head, d))] for head in self.texts}
        for head in self.shown(with_pk):
            for dose, problem in problems[head]:
                raise InputError(f"scenario {self.name}, {design.labels[dose]}, {head}: {problem}")
        heads = self.shown(not any(problems.values()))
        return scenario_of(design, self.name, {head: [*map(typed_number, self.texts[head])] for head in heads})

    def if_valid(self, design: Design, with_pk: bool) -> Scenario | None:
        try:
            return self.scenario(design, with_pk)
        except InputError:
            return None
