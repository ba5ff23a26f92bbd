"""The publications that the designs and the comparators come from."""

PKBOIN = (
    "Sun H, Tu J (2025). PKBOIN-12: a Bayesian optimal interval phase I/II design incorporating pharmacokinetics "
    "outcomes to find the optimal biological dose. Pharmaceutical Statistics 24(2): e2444. doi:10.1002/pst.2444. "
    "The rules here follow its 2023 preprint."
)
BOIN12 = (
    "Lin R, Zhou Y, Yan F, Li D, Yuan Y (2020). BOIN12: Bayesian optimal interval phase I/II trial design for "
    "utility-based dose finding in immunotherapy and targeted therapies. JCO Precision Oncology 4: 1393–1402."
)
TITE_BOIN12 = (
    "Zhou Y, Lin R, Lee JJ, Li D, Wang L, Li R, Yuan Y (2022). TITE-BOIN12: a Bayesian phase I/II trial design to "
    "find the optimal biological dose with late-onset toxicity and efficacy. Statistics in Medicine 41: 1918–1931."
)
BOIN = (
    "Liu S, Yuan Y (2015). Bayesian optimal interval designs for phase I clinical trials. Journal of the Royal "
    "Statistical Society, Series C 64: 507–523."
)
THREE_PLUS_THREE = "Storer BE (1989). Design and analysis of phase I clinical trials. Biometrics 45(3): 925–937."
RANDOM_SCENARIOS = (
    "Clertant M, O'Quigley J (2017). Semiparametric dose finding methods. Journal of the Royal Statistical Society, "
    "Series B 79(5): 1487–1508."
)
