"""Making a variant the design."""

from dataclasses import replace

from pkboin.design import Design
from pkboin.study.arms import Variant, variant_between
from pkboin.study.definition import Study

EARLIER = "Earlier design"


def after_adopting(design: Design, study: Study, variant: Variant) -> tuple[Design, Study]:
    """The new design, and a study that still compares the same designs in the same scenarios."""
    base = study.with_target(design)
    adopted = variant.applied_to(base)
    others = {other.name: other.applied_to(base) for other in study.variants if other.name != variant.name}
    variants = (variant_between(adopted, other, name) for name, other in (others | {EARLIER: base}).items())
    new = replace(study, variants=tuple(each for each in variants if each.changes))
    # The starting set follows the design, and would move the truth along with a new target or new limits.
    scenarios = study.scenarios_for(design)
    return adopted, new if new.scenarios_for(adopted) == scenarios else replace(new, scenarios=scenarios)
