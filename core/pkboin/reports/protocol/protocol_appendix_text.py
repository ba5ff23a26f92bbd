"""The protocol's prose after the rules: how trials are simulated, and the references."""

from collections.abc import Iterator

from pkboin.design import Design
from pkboin.reports.protocol.document import Block, Heading, Prose, bullet, convention


def simulation(design: Design, correlated: bool) -> Iterator[Block]:
    yield Prose(
        f"A scenario states each dose's true DLT rate, response rate and mean {design.pk_name}. A simulated patient's "
        f"{design.pk_name} is normal around that mean, with coefficient of variation cv, truncated at 0. If it "
        "differs from the mean by a fraction z, both of the patient's probabilities are multiplied by 1 + g_P z and "
        "kept within 0 and 1. A trial is correct if it selects the true OBD, or selects no dose when there is none."
    )
    yield bullet(
        "An event's time is uniform over its window if half of the events fall in the second half, and Weibull "
        "otherwise. The absence of an event is known when the window ends."
    )
    yield convention(
        "The true OBD has the highest true utility among the acceptable doses only, and is the lower in a tie."
    )
    if correlated:
        yield convention("The probability of both a DLT and a response is limited to what the two separate ones allow.")
    yield convention(
        "The first review is on day 0. A cohort's first patient starts one day after a review, and the rest as they "
        "arrive."
    )
    yield convention(
        "A review takes place once the rules allow it and the interval to the next arrival has passed. The last one "
        "has complete data, and every decision is treated as recorded."
    )
    yield convention("Duration runs to the last patient's start plus the longer window, in months of 30 days.")


def references(design: Design) -> Iterator[Block]:
    yield Heading("References")
    yield Prose(
        "Lin R, Zhou Y, Yan F, Li D, Yuan Y (2020). BOIN12: Bayesian optimal interval phase I/II trial design for "
        "utility-based dose finding in immunotherapy and targeted therapies. JCO Precision Oncology 4, 1393–1402."
    )
    yield Prose(
        "Liu S, Yuan Y (2015). Bayesian optimal interval designs for phase I clinical trials. Journal of the Royal "
        "Statistical Society, Series C 64, 507–523."
    )
    yield Prose(
        "Sun H, Tu J (2023). PKBOIN-12: A Bayesian optimal interval Phase I/II design incorporating pharmacokinetics "
        "outcomes to find the optimal biological dose."
    )
    if design.time_to_event:
        yield Prose(
            "Zhou Y, Lin R, Lee JJ, Li D, Wang L, Li R, Yuan Y (2022). TITE-BOIN12: A Bayesian phase I/II trial "
            "design to find the optimal biological dose with late-onset toxicity and efficacy. Statistics in "
            "Medicine 41, 1918–1931."
        )
