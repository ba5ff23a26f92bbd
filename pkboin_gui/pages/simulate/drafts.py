"""A scenario as it is typed, which may not yet be a possible one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pkboin.design import Design
from pkboin.errors import InputError
from pkboin.simulation.scenarios import CURVES, Scenario, columns_of, is_probability, scenario_of, unmet_range
from pkboin_gui.widgets.form_field import number_text, typed_number


@dataclass
class Draft:
    """`texts` has a text for each dose, under each heading that a scenario file would have.

    `typed_over` has each edited cell's last good text.
    """

    name: str
    texts: dict[str, list[str]]
    typed_over: dict[tuple[str, int], str] = field(default_factory=dict)

    @classmethod
    def of(cls, scenario: Scenario, columns: Mapping[str, Sequence[float]] | None = None) -> "Draft":
        def shown(head: str, value: float) -> str:
            """An exposure that was worked out need not show its last digits. A rate must: it could pass a limit."""
            return number_text(float(f"{value:.6g}") if columns and not is_probability(head) else value)

        texts = {
            head: [shown(head, value) for value in values] for head, values in (columns or columns_of(scenario)).items()
        }
        if all(map(is_probability, texts)):
            texts["pk"] = [""] * len(next(iter(texts.values())))
        return cls(scenario.name, texts)

    @property
    def is_detailed(self) -> bool:
        return not set(self.texts) <= set(CURVES)

    def shown(self, with_pk: bool) -> list[str]:
        return [head for head in self.texts if with_pk or is_probability(head)]

    def put(self, head: str, dose: int, text: str) -> None:
        if not self.problem(head, dose):
            self.typed_over[head, dose] = self.texts[head][dose]
        self.texts[head][dose] = text

    def mended(self) -> "Draft":
        """With each bad cell as it last was."""
        texts = {head: list(line) for head, line in self.texts.items()}
        for (head, dose), text in self.typed_over.items():
            if head in texts and self.problem(head, dose):
                texts[head][dose] = text
        return Draft(self.name, texts)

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
